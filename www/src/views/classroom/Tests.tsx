import { useEffect, useRef } from "preact/hooks";
import type { Judgement, TestData } from "../../engine";
import { isSameAttempt } from "../../state/classroom/progress";
import type { Session } from "../../state/classroom/session";
import { parsed } from "../../state/program";
import { Button, Prose } from "../../ui";
import { RunAndViews } from "../shell/Workspace";
import { Sign } from "../verdict/Sign";
import { inPoints, Paragraphs } from "./parts";
import "./tests.css";

const SIGNS = {
  right: ["good", "passes"],
  wrong: ["bad", "fails"],
  undecided: ["doubtful", "not judged"],
  unanswered: ["pending", "not run yet"],
} as const;

function Test({ test, result, onShow }: { test: TestData; result?: Judgement; onShow(): void }) {
  const [tone, label] = SIGNS[result?.mark ?? "unanswered"];
  return (
    <li class={tone} aria-label={test.title}>
      <div class="row">
        <Sign tone={tone} label={label} />
        <b>{test.title}</b>
        <span class="small muted">{inPoints(test.points)}</span>
      </div>
      {result?.reason ? (
        <p>
          <Prose text={result.reason} terms />
        </p>
      ) : (
        <Paragraphs text={test.text} />
      )}
      {result && result.moves.length > 0 && (
        <div class="row">
          <Button small aria-label={`Show the run that fails ${test.title}`} onClick={onShow}>
            Show the run
          </Button>
          <span class="small muted">There, the test's lines follow yours.</span>
        </div>
      )}
      <details>
        <summary class="small muted">The test's program</summary>
        {result?.reason && <Paragraphs text={test.text} />}
        <pre class="listing">{test.program}</pre>
        {test.property && <p class="small muted">It asks only for: no faults, {test.property}.</p>}
      </details>
    </li>
  );
}

/** Stands beside the student's procedures. Threads that the student has added can be run below it. */
export function Tests({ session }: { session: Session }) {
  const { exercise, task, tested, attempt } = session;
  const judgement = tested.value?.judgement;
  const isOld = !isSameAttempt(tested.value?.attempt, attempt.value);
  const list = useRef<HTMLUListElement>(null);
  // In one column the tests stand below the program, out of sight of the Check button.
  useEffect(() => {
    if (session.feedback.peek())
      list.current?.querySelector(".bad, .doubtful")?.scrollIntoView({ block: "nearest" });
  }, [judgement]);
  return (
    <>
      <section class="tests" aria-label="Tests">
        <div class="row">
          <h3 class="caption">Tests</h3>
          <p class="small muted">
            {!judgement
              ? "Press Check to run them."
              : `${judgement.points} of ${inPoints(task.points)}${isOld ? ", before your last change" : ""}`}
          </p>
        </div>
        <ul ref={list}>
          {exercise.tests?.map((test, index) => (
            <Test
              key={index}
              test={test}
              result={judgement?.tests[index]?.[0]}
              onShow={() => session.showTest(index)}
            />
          ))}
        </ul>
      </section>
      {parsed.value?.features ? (
        <RunAndViews />
      ) : (
        <p class="small muted">
          To step through your code yourself, write threads below it. The tests leave them out.
        </p>
      )}
    </>
  );
}

/** Stands above the editor while it shows the run of a test. */
export function ShownTest({ session, index }: { session: Session; index: number }) {
  const reason = session.tested.value?.judgement.tests[index]?.[0].reason ?? "";
  return (
    <section class="shown-test" aria-label="The test that fails">
      <p>
        <b>Your code with the test “{session.exercise.tests?.[index]?.title}”.</b>{" "}
        <Prose text={reason} terms />
      </p>
      <p class="small muted">To edit, press Back to my code.</p>
    </section>
  );
}
