import type { Session } from "../../state/classroom/session";
import { loadRun } from "../../state/run";
import { Button, Prose } from "../../ui";

interface Props {
  session: Session;
  isLast: boolean;
  onNext(): void;
}

function report({ solved, feedback, attempt, isOnlyRecorded }: Session) {
  const { value: judged, error, pending } = feedback.value ?? {};
  if (solved.value) return { tone: "good", word: "Solved.", text: "" };
  if (isOnlyRecorded && attempt.value) {
    return {
      tone: "",
      word: "Recorded.",
      text: "It is marked after you hand in, and you may change it until then.",
    };
  }
  if (error) return { tone: "bad", word: "Not judged.", text: error.message };
  if (judged && judged.mark !== "right") return { tone: "bad", word: "Not yet.", text: judged.reason };
  return pending ? { tone: "", word: "Checking…", text: "" } : undefined;
}

/** The goal, which never leaves the screen, and how the attempt stands. */
export function GoalBar({ session, isLast, onNext }: Props) {
  const said = report(session);
  const judged = session.solved.value ? undefined : session.feedback.value?.value;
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
        <Button
          kind={isDone || !session.task.runMode ? "primary" : undefined}
          onClick={isDone ? onNext : session.check}
        >
          {!isDone ? "Check" : isLast ? "Finish" : "Next"}
        </Button>
      </div>
    </section>
  );
}
