import { useRef } from "preact/hooks";
import { type DraftExercise, judgedParts, judgeSolution } from "../../state/classroom/authoring";
import { Prose } from "../../ui";
import { CodeField, useAfterTyping } from "./fields";

function Result({ exercise }: { exercise: DraftExercise }) {
  const judged = useAfterTyping(
    (abandoned) => judgeSolution(exercise, abandoned),
    [judgedParts(exercise), exercise.solution],
  );
  if (!judged) return <p aria-busy="true">Checking…</p>;
  if (judged instanceof Error) return <p class="muted">It can be tried once the exercise has no mistake.</p>;
  if (judged.mark === "right") return <p>It is right, and gets full points.</p>;
  const details = judged.tests.length
    ? judged.tests.flatMap(([{ reason }], at) =>
        reason ? `“${exercise.tests?.[at]?.title}”: ${reason}` : [],
      )
    : judged.diagnostics.slice(0, 1).map(({ line, message }) => `Line ${line}: ${message}`);
  return [judged.reason, ...details].map((text, at) => (
    <p key={at} class="bad">
      <Prose text={text} />
    </p>
  ));
}

export function ModelSolution({
  exercise,
  onChange,
}: {
  exercise: DraftExercise;
  onChange(solution: string): void;
}) {
  const { solution = "" } = exercise;
  const startsOpen = useRef(solution !== "").current;
  return (
    <details open={startsOpen}>
      <summary class="small">Try a model solution</summary>
      <div class="stack">
        <CodeField
          label="Your solution. It stays in this browser, and is not in the link or the file"
          value={solution}
          onChange={onChange}
        />
        <div class="review small" role="status" aria-label="The model solution">
          {solution.trim() && <Result exercise={exercise} />}
        </div>
      </div>
    </details>
  );
}
