import type { Session } from "../../state/classroom/session";
import { loadRun } from "../../state/run";
import { Button, Prose } from "../../ui";

interface Props {
  session: Session;
  isLast: boolean;
  onNext(): void;
}

function report({ solved, isRight, feedback, attempt, isOnlyRecorded }: Session) {
  const { value: judged, error, pending } = feedback.value ?? {};
  if (isRight.value) return { tone: "good", word: "Solved.", text: "" };
  if (isOnlyRecorded && attempt.value) {
    return {
      tone: "",
      word: "Recorded.",
      text: "It is marked after you hand in, and you may change it until then.",
    };
  }
  if (error) return { tone: "bad", word: "Not judged.", text: error.message };
  if (judged && judged.mark !== "right") {
    const [first] = judged.diagnostics;
    return { tone: "bad", word: "Not yet.", text: judged.reason + (first ? ` See line ${first.line}.` : "") };
  }
  if (pending) return { tone: "", word: "Checking…", text: "" };
  const text = "This is not the answer with which you solved it. That one is kept, and still counts.";
  return solved.value ? { tone: "", word: "Changed.", text } : undefined;
}

/** The goal, which never leaves the screen, and what is known about the attempt. */
export function GoalBar({ session, isLast, onNext }: Props) {
  const said = report(session);
  const judged = session.isRight.value ? undefined : session.feedback.value?.value;
  const isOnTest = session.shownTest.value !== undefined;
  const isDone = session.solved.value || session.isOnlyRecorded;
  return (
    <section class={`goal ${said?.tone ?? ""}`} aria-label="Goal">
      <div class="goal-text">
        <p>
          <b class="caption">Goal</b> <Prose text={session.task.statement} terms />
        </p>
        <p role="status" aria-label="Your answer" aria-busy={session.feedback.value?.pending}>
          {said && <strong>{said.word}</strong>} {said && <Prose text={said.text} terms />}
        </p>
      </div>
      <div class="row">
        {judged && judged.moves.length > 0 && (
          <Button onClick={() => loadRun(judged.moves, judged.cycleStart)}>Show the run</Button>
        )}
        {session.solved.value && !session.isRight.value && <Button onClick={session.check}>Check</Button>}
        <Button
          kind={isDone || !session.task.runMode ? "primary" : undefined}
          onClick={isOnTest ? session.showCode : isDone ? onNext : session.check}
        >
          {isOnTest ? "Back to my code" : !isDone ? "Check" : isLast ? "Finish" : "Next"}
        </Button>
      </div>
    </section>
  );
}
