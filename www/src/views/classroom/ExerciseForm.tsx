import { useRef } from "preact/hooks";
import {
  type DraftExercise,
  editExercise,
  GOALS,
  moveUp,
  removeExercise,
  review,
} from "../../state/classroom/authoring";
import { Button, Prose, useLoaded } from "../../ui";
import { once } from "./parts";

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

function Review({ exercise, index }: { exercise: DraftExercise; index: number }) {
  const { goal, program, mayWrite, hidesProof = false } = exercise;
  const loaded = useLoaded(
    async (abandoned) => {
      await new Promise((resume) => setTimeout(resume, PAUSE_MS));
      return review(exercise, abandoned);
    },
    [goal, program, mayWrite.join(), hidesProof],
  );
  const [found, problem] = loaded instanceof Error ? [undefined, loaded.message] : [loaded, loaded?.problem];
  // The checkbox must not vanish under the pointer while its own change is reviewed.
  const hasProof = useRef(false);
  hasProof.current = found?.hasProof ?? hasProof.current;
  return (
    <div class="review small" aria-live="polite" aria-busy={!loaded}>
      {hasProof.current && (
        <label>
          <input
            type="checkbox"
            checked={hidesProof}
            onChange={() => editExercise(index, { hidesProof: !hidesProof })}
          />{" "}
          Leave my proof out of the students' program
        </label>
      )}
      {found && found.program !== program && (
        <figure aria-label="The students' program">
          <figcaption class="muted">
            Students get this program, which does not give the answer away:
          </figcaption>
          <pre class="listing">{found.program}</pre>
        </figure>
      )}
      <p class={problem ? "bad" : "muted"}>
        <Prose text={problem ?? (found ? `Students are told: ${found.asked}` : "Checking…")} />
      </p>
      {found?.advice.map((advice) => (
        <p key={advice} class="warn">
          <Prose text={advice} />
        </p>
      ))}
    </div>
  );
}

export function ExerciseForm({ exercise, index }: { exercise: DraftExercise; index: number }) {
  const { title, goal, text, program, hints, takeaway, mayWrite } = exercise;
  const edits =
    (change: (value: string) => Partial<DraftExercise>) => (event: { currentTarget: { value: string } }) =>
      editExercise(index, change(event.currentTarget.value));
  return (
    <section class="card stack" aria-label={`Exercise ${index + 1}`}>
      <div class="row class-form">
        <label class="field grows">
          Title
          <input value={title} onInput={edits((value) => ({ title: value }))} />
        </label>
        <GoalSelect goal={goal} onChange={(chosen) => editExercise(index, { goal: chosen })} />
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
          onPaste={() => editExercise(index, { hidesProof: exercise.hidesProof ?? true })}
        />
      </label>
      {goal === "repair" && (
        <p class="small muted">
          <Prose text="End a line with `// edit` to let students change it, or with `// work` if a repair must still run it." />
        </p>
      )}
      <Review exercise={exercise} index={index} />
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
          <Button small onClick={once(() => moveUp(index))}>
            Move up
          </Button>
        )}
        <Button small onClick={once(() => removeExercise(index))}>
          Remove
        </Button>
      </div>
    </section>
  );
}
