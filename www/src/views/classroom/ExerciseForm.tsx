import { useRef } from "preact/hooks";
import {
  type DraftExercise,
  editExercise,
  GOALS,
  judgedParts,
  moveUp,
  removeExercise,
  removeTest,
  review,
} from "../../state/classroom/authoring";
import { Button, Prose } from "../../ui";
import { CodeField, Field, useAfterTyping } from "./fields";
import { ModelSolution } from "./ModelSolution";
import { once } from "./parts";
import { TestsForm } from "./TestsForm";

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
  const { program, hidesProof = false } = exercise;
  const loaded = useAfterTyping((abandoned) => review(exercise, abandoned), [judgedParts(exercise)]);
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
      {found?.answer && (
        <p>
          The answer that counts as right is <b>{found.answer}</b>.
        </p>
      )}
      {found?.advice.map((advice) => (
        <p key={advice} class="warn">
          <Prose text={advice} />
        </p>
      ))}
    </div>
  );
}

export function ExerciseForm({ exercise, index }: { exercise: DraftExercise; index: number }) {
  const { goal, program, hints, mayWrite, tests = [] } = exercise;
  const edit = (changes: Partial<DraftExercise>) => editExercise(index, changes);
  const bound = (key: "title" | "text" | "takeaway" | "points" | "property" | "forbid" | "require") => ({
    value: exercise[key] ?? "",
    onChange: (value: string) => edit({ [key]: value }),
  });
  const isFree = goal === "implement" || goal === "write";
  return (
    <section class="card stack" aria-label={`Exercise ${index + 1}`}>
      <div class="row class-form">
        <Field label="Title" {...bound("title")} />
        <GoalSelect goal={goal} onChange={(chosen) => edit({ goal: chosen })} />
        <Field label="Points" narrow placeholder={goal === "implement" ? "sum" : "1"} {...bound("points")} />
      </div>
      <Field label="Text" rows={2} {...bound("text")} />
      <CodeField
        label={isFree ? "What students start with" : "Program"}
        value={program}
        onChange={(value) => edit({ program: value })}
        onPaste={() => edit({ hidesProof: exercise.hidesProof ?? true })}
      />
      {goal === "repair" && (
        <p class="small muted">
          <Prose text="End a line with `// edit` to let students change it, or with `// work` if a repair must still run it." />
        </p>
      )}
      {goal === "predict" && (
        <Field
          label="The one property to ask about, if not the whole verdict"
          placeholder="starvation freedom"
          {...bound("property")}
        />
      )}
      {isFree && (
        <div class="row class-form">
          <Field label="Students may not use" placeholder="atomic, read-modify-write" {...bound("forbid")} />
          <Field label="Students must use" placeholder="mutex, 2 fork" {...bound("require")} />
        </div>
      )}
      {goal === "implement" && (
        <TestsForm
          tests={tests}
          onChange={(changed) => edit({ tests: changed })}
          onRemove={(test) => removeTest(index, test)}
        />
      )}
      <Review exercise={exercise} index={index} />
      {(isFree || ["outline", "signals", "repair"].includes(goal)) && (
        <ModelSolution exercise={exercise} onChange={(solution) => edit({ solution })} />
      )}
      <details>
        <summary class="small">Hints, and what to take away</summary>
        <div class="stack">
          <Field
            label="Hints, one on each line"
            rows={3}
            value={hints.join("\n")}
            onChange={(value) => edit({ hints: value.split("\n") })}
          />
          <Field label="What to take away, shown once it is solved" rows={2} {...bound("takeaway")} />
          {goal === "repair" && (
            <Field
              label="The only variables that a repair may write, if you want to name them"
              value={mayWrite.join(" ")}
              onChange={(value) => edit({ mayWrite: value.split(/[ ,]/) })}
            />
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
