import { useState } from "preact/hooks";
import { type OpenedSheet, quick } from "../../engine";
import {
  addFromEditor,
  draft,
  editSheet,
  finishedSheet,
  startNewSheet,
  studentsCopy,
} from "../../state/classroom/authoring";
import { unkept } from "../../state/classroom/kept";
import { fileName } from "../../state/classroom/sheets";
import { goTo } from "../../state/navigation";
import { announce, reportProblem } from "../../state/notices";
import { source } from "../../state/program";
import { Button, Dialog, download, Prose } from "../../ui";
import { BackupNote } from "../shell/Backup";
import { LinkBox } from "../shell/LinkBox";
import { ExerciseForm, GoalSelect } from "./ExerciseForm";
import { once, Warnings, withChosenText } from "./parts";

function AddExercise({ isFirst }: { isFirst: boolean }) {
  const [goal, setGoal] = useState("predict");
  const add = once(() => {
    addFromEditor(goal).then(() => announce("The exercise was added above."), reportProblem);
  });
  return (
    <section class="card stack add-exercise" aria-label="Add an exercise">
      <h3>Add an exercise from the editor</h3>
      <pre class="listing">{beginning(source.value) || "The editor is empty."}</pre>
      <div class="row class-form">
        <GoalSelect goal={goal} onChange={setGoal} />
        <Button kind={isFirst ? "primary" : undefined} onClick={add}>
          Add it
        </Button>
        <Button kind="quiet" onClick={() => goTo({ screen: undefined })}>
          Go to the editor
        </Button>
      </div>
    </section>
  );
}

async function saveText() {
  const { data, file } = (await studentsCopy()).sheet;
  download(fileName(data.title), file);
}

export function Author({ onTry }: { onTry(sheet: OpenedSheet): void }) {
  const { title, text, isLesson, exercises } = draft.value.value;
  const [fragment, setFragment] = useState<string>();
  const [warnings, setWarnings] = useState<string[]>([]);
  // A problem is about one version of the sheet, and goes away with the next edit.
  const [problem, setProblem] = useState<{ message: string; sheet: object }>();
  const report = ({ message }: Error) => setProblem({ message, sheet: draft.value.peek() });
  const share = async () => setFragment(await quick.call("documentFragment", [(await finishedSheet()).file]));
  return (
    <>
      <p class="muted">
        You send a sheet as one link or file. It holds no solutions, because answers are judged by what they
        do.
      </p>
      {unkept.value && (
        <p role="alert">This browser is not keeping the sheet. Save it as text before you leave.</p>
      )}
      <label class="field">
        Title of the sheet
        <input value={title} onInput={(event) => draft.update({ title: event.currentTarget.value })} />
      </label>
      <label class="field">
        Introduction
        <textarea
          rows={2}
          value={text}
          onInput={(event) => draft.update({ text: event.currentTarget.value })}
        />
      </label>
      <label>
        <input type="checkbox" checked={isLesson} onChange={() => draft.update({ isLesson: !isLesson })} />{" "}
        For practice only: predictions are checked at once, and nothing is handed in
      </label>
      {exercises.map((exercise, index) => (
        <ExerciseForm key={index} exercise={exercise} index={index} />
      ))}
      <AddExercise isFirst={exercises.length === 0} />
      <div class="row sheet-actions">
        {problem?.sheet === draft.value.value && (
          <p role="alert" class="sheet-problem">
            <Prose text={problem.message} />
          </p>
        )}
        <Warnings warnings={warnings} onDismiss={() => setWarnings([])} />
        {exercises.length > 0 && (
          <>
            <Button kind="primary" aria-haspopup="dialog" onClick={() => share().catch(report)}>
              Get the link
            </Button>
            <Button onClick={() => finishedSheet().then(onTry, report)}>Try as a student</Button>
            <Button onClick={() => saveText().catch(report)}>Save as text</Button>
            <Button onClick={startNewSheet}>New sheet</Button>
          </>
        )}
        <Button onClick={() => withChosenText((text) => editSheet(text).then(setWarnings))}>
          Open a sheet…
        </Button>
      </div>
      <BackupNote />
      {fragment && (
        <Dialog title="The link for students" onClose={() => setFragment(undefined)}>
          <p>It holds the whole sheet, with its hints and takeaways. Keep a copy: you need it to grade.</p>
          <LinkBox fragment={fragment} fileName={fileName(`${title} link`)} />
        </Dialog>
      )}
    </>
  );
}

function beginning(text: string, most = 12) {
  const lines = text.trimEnd().split("\n", most + 1);
  return (lines.length > most ? [...lines.slice(0, most), "…"] : lines).join("\n");
}
