import type { ComponentChildren } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { background, type ExerciseData, type Task } from "../../engine";
import type { Track } from "../../state/classroom/lessons";
import { type Course, isOnlyRecorded, isSameAttempt } from "../../state/classroom/progress";
import { makeSession, type Session } from "../../state/classroom/session";
import { parsed } from "../../state/program";
import { refusals } from "../../state/verdict";
import { Button, Prose, useLoaded } from "../../ui";
import { media } from "../../ui/media";
import { Workspace } from "../shell/Workspace";
import { Problems } from "../verdict/Problems";
import { Verdict } from "../verdict/Verdict";
import { GoalBar } from "./GoalBar";
import { inPoints, Paragraphs, Title, Waiting } from "./parts";
import { ShownTest, Tests } from "./Tests";

const hasThreeColumns = media("(min-width: 1200px)");

interface Props {
  course: Course;
  track: Track;
  index: number;
  exercise: ExerciseData;
  /** To another exercise, or with none to the list. */
  go(index?: number): void;
}

export function Exercise(props: Props) {
  const task = useLoaded(() => background.call("taskOf", [props.exercise]), [props.exercise]);
  if (task && !(task instanceof Error)) return <Open {...props} task={task} />;
  return (
    <Waiting error={task} what="This exercise">
      <Button onClick={() => props.go()}>Back to the list</Button>
    </Waiting>
  );
}

function Open({ course, track, index, exercise, go, task }: Props & { task: Task }) {
  const work = course.work[index];
  const session = useMemo(
    () => work && makeSession(exercise, task, work, isOnlyRecorded(course, index)),
    [task],
  );
  useLayoutEffect(() => session?.start(), [session]);
  if (!session) return null;
  const shownTest = session.shownTest.value;
  const hasTests = exercise.goal === "implement" && shownTest === undefined;
  const next = index + 1 < track.end ? index + 1 : undefined;
  const above = (
    <div class="stack exercise-text">
      <nav class="row small" aria-label="Exercises">
        <Button small kind="quiet" class="back" onClick={() => go()}>
          <span aria-hidden="true">←</span> {course.data.isLesson ? "All lessons" : "All exercises"}
        </Button>
        <span class="muted">
          {course.data.title !== track.title && `${track.title}, `}
          {index - track.start + 1} of {track.end - track.start}
          {exercise.points && `, ${inPoints(task.points)}`}
        </span>
        {next !== undefined && !session.solved.value && (
          <Button small kind="quiet" onClick={() => go(next)}>
            Skip <span aria-hidden="true">→</span>
          </Button>
        )}
      </nav>
      <Title>{exercise.title}</Title>
      {shownTest === undefined ? (
        <Paragraphs text={exercise.text} />
      ) : (
        <ShownTest session={session} index={shownTest} />
      )}
    </div>
  );
  return (
    <div class={task.editsProgram ? "exercise edits" : "exercise"}>
      <GoalBar session={session} isLast={next === undefined} onNext={() => go(next)} />
      <Workspace
        above={above}
        below={shownTest === undefined && <Below session={session} />}
        beside={hasTests ? <Tests session={session} /> : undefined}
        hasViewsUnderEditor={hasThreeColumns.value && task.editsProgram && exercise.goal !== "implement"}
      />
    </div>
  );
}

function Below({ session }: { session: Session }) {
  const { task, solved, attempt, work } = session;
  const { solution, others = [] } = work.value.value;
  const isElsewhere = solution && !isSameAttempt(solution, attempt.value);
  const mistakes = task.editsProgram && !session.isRight.value ? session.mistakes.value : [];
  return (
    <div class="stack exercise-text">
      {task.choices.length > 0 && <Choices session={session} />}
      <InView when={refusals.value}>
        <Problems diagnostics={refusals.value.length > 0 ? refusals.value : mistakes} brief />
      </InView>
      {solved.value ? <Takeaway session={session} /> : <Help session={session} />}
      <div class="row small">
        {(attempt.value || solved.value) && !session.isOnlyRecorded && (
          <Button small onClick={session.startAgain}>
            Start again
          </Button>
        )}
        {isElsewhere && (task.choices.length === 0 || solved.value) && (
          <Button small onClick={session.showSolution}>
            Back to my solution
          </Button>
        )}
        {others.length > 0 && (
          <Button small onClick={session.showOther}>
            Switch to my other answer
          </Button>
        )}
      </div>
    </div>
  );
}

/** Scrolls to what has just been said, which a long program may have pushed out of its column. */
function InView({ when, children }: { when: unknown[]; children: ComponentChildren }) {
  const frame = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (when.length > 0) frame.current?.scrollIntoView({ block: "nearest" });
  }, [when[0], when.length]);
  return (
    <div ref={frame} class="in-view">
      {children}
    </div>
  );
}

function Choices({ session }: { session: Session }) {
  return (
    <fieldset class="choices">
      <legend class="caption">Your prediction</legend>
      {session.task.choices.map(([result, meaning]) => (
        <label key={result}>
          <input
            type="radio"
            name="prediction"
            checked={session.attempt.value?.prediction === result}
            onChange={() => session.predict(result)}
          />
          <span>
            <b>{result}</b>: <Prose text={meaning} />
          </span>
        </label>
      ))}
    </fieldset>
  );
}

function Help({ session: { exercise, task, work } }: { session: Session }) {
  const hints = exercise.hints.slice(0, work.value.value.hints);
  const isAtEnd = hints.length === exercise.hints.length;
  const before = useRef(hints.length).current;
  return (
    <>
      {task.conditions.length > 0 && (
        <ul class="conditions small muted" aria-label="Conditions">
          {task.conditions.map((condition) => (
            <li key={condition}>
              <Prose text={condition} />
            </li>
          ))}
        </ul>
      )}
      {exercise.hints.length > 0 && (
        <InView when={hints.slice(before)}>
          <div class="hints" aria-live="polite">
            {hints.map((hint, index) => (
              <p key={index}>
                <b>Hint {index + 1}.</b> <Prose text={hint} terms />
              </p>
            ))}
          </div>
          <Button
            small
            aria-disabled={isAtEnd}
            onClick={() => !isAtEnd && work.update({ hints: hints.length + 1 })}
          >
            {isAtEnd ? "No more hints" : `Show hint ${hints.length + 1} of ${exercise.hints.length}`}
          </Button>
        </InView>
      )}
    </>
  );
}

function Takeaway({ session: { exercise } }: { session: Session }) {
  return (
    <>
      {exercise.takeaway && (
        <InView when={[exercise]}>
          <section class="takeaway" aria-label="What to take away">
            <h3 class="caption">What to take away</h3>
            <Paragraphs text={exercise.takeaway} />
          </section>
        </InView>
      )}
      {parsed.value?.features && (
        <details>
          <summary class="small muted">The playground's verdict on this program</summary>
          <Verdict />
        </details>
      )}
    </>
  );
}
