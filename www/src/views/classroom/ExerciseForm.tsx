import { background, type ExerciseData } from "../../engine";
import { changeGoal, editExercise, GOALS, moveUp, removeExercise } from "../../state/classroom/authoring";
import { reportProblem } from "../../state/notices";
import { Button, Prose, useLoaded } from "../../ui";

/** A review searches the program, so it waits for a pause in the typing. */
const PAUSE_MS = 250;

export function GoalSelect({ goal, onChange }: { goal: string; onChange(goal: string): void }) {
  return (
    <label class="field">
      Goal
      <select value={goal} onChange={(event) => onChange(event.currentTarget.value)}>
        {Object.entries(GOALS).map(([name, label]) => (
          <option key={name} value={name}>
            {label}
          </option>
        ))}
      </select>
    </label>
  );
}

async function review(exercise: ExerciseData, abandoned: AbortSignal) {
  await new Promise((resume) => setTimeout(resume, PAUSE_MS));
  const { statement, conditions } = await background.call("taskOf", [exercise], abandoned);
  return {
    asked: [statement, ...conditions].join(" "),
    advice: await background.call("reviewExercise", [exercise], abandoned),
  };
}

function Review({ exercise }: { exercise: ExerciseData }) {
  const inputs = [exercise.goal, exercise.program, exercise.mayWrite.join()];
  const found = useLoaded((abandoned) => review(exercise, abandoned), inputs);
  return (
    <div class="review small" aria-live="polite" aria-busy={!found}>
      {found instanceof Error ? (
        <p class="bad">
          <Prose text={found.message} />
        </p>
      ) : (
        <p class="muted">{found ? <Prose text={`Students are told: ${found.asked}`} /> : "Checking…"}</p>
      )}
      {!(found instanceof Error) &&
        found?.advice.map((advice) => (
          <p key={advice} class="warn">
            <Prose text={advice} />
          </p>
        ))}
    </div>
  );
}

export function ExerciseForm({ exercise, index }: { exercise: ExerciseData; index: number }) {
  const { title, goal, text, program, hints, takeaway, mayWrite } = exercise;
  const edits =
    (change: (value: string) => Partial<ExerciseData>) => (event: { currentTarget: { value: string } }) =>
      editExercise(index, change(event.currentTarget.value));
  return (
    <section class="card stack" aria-label={`Exercise ${index + 1}`}>
      <div class="row class-form">
        <label class="field grows">
          Title
          <input value={title} onInput={edits((value) => ({ title: value }))} />
        </label>
        <GoalSelect goal={goal} onChange={(chosen) => changeGoal(index, chosen).catch(reportProblem)} />
      </div>
      <label class="field">
        Text
        <textarea rows={2} value={text} onInput={edits((value) => ({ text: value }))} />
      </label>
      <label class="field">
        Program
        <textarea
          class="listing"
          rows={Math.min(program.split("\n").length + 1, 24)}
          spellcheck={false}
          autocapitalize="off"
          value={program}
          onInput={edits((value) => ({ program: value }))}
        />
      </label>
      {goal === "repair" && (
        <p class="small muted">
          <Prose text="End a line with `// edit` to let students change it, or with `// work` if a repair must still run it." />
        </p>
      )}
      <Review exercise={exercise} />
      <details>
        <summary class="small">Hints, and what to take away</summary>
        <div class="stack">
          <label class="field">
            Hints, one on each line
            <textarea
              rows={3}
              value={hints.join("\n")}
              onInput={edits((value) => ({ hints: value.split("\n") }))}
            />
          </label>
          <label class="field">
            What to take away, shown once it is solved
            <textarea rows={2} value={takeaway} onInput={edits((value) => ({ takeaway: value }))} />
          </label>
          {goal === "repair" && (
            <label class="field">
              The only variables that a repair may write, if you want to name them
              <input
                value={mayWrite.join(" ")}
                onInput={edits((value) => ({ mayWrite: value.split(/[ ,]/) }))}
              />
            </label>
          )}
        </div>
      </details>
      <div class="row small">
        {index > 0 && (
          <Button small onClick={() => moveUp(index)}>
            Move up
          </Button>
        )}
        <Button small onClick={() => removeExercise(index)}>
          Remove
        </Button>
      </div>
    </section>
  );
}
