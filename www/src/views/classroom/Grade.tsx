import { useEffect } from "preact/hooks";
import { quick } from "../../engine";
import { draft, finishedSheet } from "../../state/classroom/authoring";
import { addDropped, addFiles, fromFiles, grades, ownCopy, pasted } from "../../state/classroom/grading";
import { reportProblem } from "../../state/notices";
import { Button, chooseFiles, Prose, plural } from "../../ui";
import { Marks } from "./Marks";
import { withChosenText } from "./parts";

async function takeCopy(text: string) {
  ownCopy.value = await quick.call("openSheet", [text]);
}

function OwnCopy() {
  const [sheet, written] = [ownCopy.value?.data, draft.value.value];
  return (
    <section class="card stack" aria-label="Your copy of the sheet">
      <h3>1. Your copy of the sheet</h3>
      <p aria-live="polite" class={sheet ? undefined : "muted"}>
        {sheet
          ? `“${sheet.title}”, with ${plural(sheet.exercises.length, "exercise")}.`
          : "Answers are judged against this, and nothing in them is trusted."}
      </p>
      <div class="row">
        {written.exercises.length > 0 && (
          <Button
            onClick={() => finishedSheet().then((finished) => (ownCopy.value = finished), reportProblem)}
          >
            Use “{written.title}”
          </Button>
        )}
        <Button onClick={() => withChosenText(takeCopy)}>Choose its file…</Button>
      </div>
      <label class="field">
        Or paste its link
        <input
          onInput={({ currentTarget: { value } }) => value.trim() && takeCopy(value).catch(reportProblem)}
        />
      </label>
    </section>
  );
}

function Submissions() {
  const count = fromFiles.value.length;
  return (
    <section class="card stack" aria-label="What was handed in">
      <h3>2. What was handed in</h3>
      <p class="muted">
        Drop files, a folder or a CSV with a column of links anywhere here. Nothing is uploaded.
      </p>
      <div class="row">
        <Button onClick={async () => addFiles(await chooseFiles({ multiple: true }))}>Add files…</Button>
        <Button onClick={async () => addFiles(await chooseFiles({ webkitdirectory: true }))}>
          Add a folder…
        </Button>
        {count > 0 && (
          <Button kind="quiet" onClick={() => (fromFiles.value = [])}>
            Remove the {count} from files
          </Button>
        )}
      </div>
      <label class="field">
        Or paste links, mail or cells
        <textarea
          rows={2}
          value={pasted.value}
          onInput={(event) => (pasted.value = event.currentTarget.value)}
        />
      </label>
    </section>
  );
}

export function Grade() {
  useEffect(() => {
    function drop(event: DragEvent) {
      if (!event.dataTransfer?.files.length) return;
      event.preventDefault();
      event.stopPropagation();
      void addDropped(event.dataTransfer);
    }
    addEventListener("drop", drop, true);
    return () => removeEventListener("drop", drop, true);
  }, []);
  const { value, error, pending } = grades.value;
  return (
    <>
      <div class="grade-inputs">
        <OwnCopy />
        <Submissions />
      </div>
      <p role="status" aria-label="Grading" aria-busy={pending}>
        {pending && "Grading…"}
        {error && <Prose text={`Your sheet cannot be judged. ${error.message}`} />}
        {value &&
          `${plural(value.rows.length, "submission")}, of which ${value.rows.filter(({ note }) => note).length} with a note.`}
        {!ownCopy.value &&
          (fromFiles.value.length > 0 || pasted.value) &&
          "Give your copy of the sheet, and the marks appear here."}
      </p>
      {value && ownCopy.value && <Marks grades={value} sheet={ownCopy.value.data} />}
    </>
  );
}
