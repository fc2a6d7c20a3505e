import type { ComponentChildren } from "preact";
import { useRef } from "preact/hooks";
import type { RunView } from "../../engine";
import { chooseScheduler, mode, playing, seek } from "../../state/run";
import { aids, verdictHidden } from "../../state/view";
import { Button, Prose, plural, Term } from "../../ui";

/** What has gone wrong, and what to do about it. */
export function Troubles({ view }: { view: RunView }) {
  const { problem, notAnnotated, lostAfter, last, broken } = view;
  return (
    <>
      {problem && (
        <Remark tone="bad">
          <Prose terms text={problem} />
        </Remark>
      )}
      {broken.length > 0 && !verdictHidden.value && (
        <Remark tone="bad">
          This state breaks <b>{broken.join(", ")}</b>.
        </Remark>
      )}
      {notAnnotated && (
        <Remark tone="warn">
          This run is plain: <Prose terms text={notAnnotated} />
        </Remark>
      )}
      {last?.breach && aids.value && (
        <Remark tone="bad">
          This step breaks a rule of the proof: <Prose terms text={last.breach} />
        </Remark>
      )}
      {lostAfter !== undefined && aids.value && <Lost after={lostAfter} />}
      {allStuck(view) && (
        <Remark tone="warn">
          Every thread is stuck, so the annotated run stops here. The real program has no credits or
          obligations, so it goes on.{" "}
          <Button small onClick={() => (mode.value = "plain")}>
            Go on in Plain
          </Button>
        </Remark>
      )}
      {view.outcome === "running" && !view.next && (
        <Remark tone="warn">
          Only the starved thread is left, and this scheduler never runs it.{" "}
          <Button small onClick={() => chooseScheduler("roundRobin")}>
            Use round-robin
          </Button>
        </Remark>
      )}
    </>
  );
}

/** Whether the run is back in an earlier state, and whether that cycle is fair. */
export function Repetition({ view }: { view: RunView }) {
  const { cycleStart } = view;
  const { repeat, at } = useWholeRound(view) ?? {};
  return (
    <>
      {cycleStart !== undefined && !repeat && !verdictHidden.value && (
        <Remark>
          This run {cycleStart > 0 && `takes ${steps(cycleStart)}, and then `}repeats a <Term name="cycle" />{" "}
          of {steps(view.length - cycleStart)} for ever.
        </Remark>
      )}
      {repeat && at !== undefined && (
        <Remark tone={aids.value ? repeat.tone : undefined}>
          This state has occurred before: the run has made a <Term name="cycle" /> of{" "}
          {steps(at - repeat.start)}.{" "}
          {aids.value && <Prose terms text={repeat.text.replace(/\b(un)?fair\b/, "[[$&|fair]]")} />}
        </Remark>
      )}
    </>
  );
}

/**
 * A stored cycle is judged only at its end. While it plays, that judgement stays from one round to the
 * next, so that it can be read.
 */
function useWholeRound(view: RunView) {
  const round = useRef<RunView | undefined>(undefined);
  if (view.cycleStart === undefined || view.at === view.length) round.current = view;
  else if (!playing.value || view.at <= view.cycleStart || round.current?.cycleStart !== view.cycleStart)
    round.current = undefined;
  return round.current;
}

/** Whether no thread of a guided run will ever step again. */
export function allStuck({ mode, threads, threadCount }: RunView) {
  const stuck = threads.filter(({ ghost }) => ghost?.stuck?.forGood);
  return mode === "guided" && threadCount > 0 && stuck.length === threadCount;
}

const steps = (count: number) => plural(count, "step");

function Lost({ after }: { after: number }) {
  if (after === 0) {
    return (
      <Remark tone="bad">
        The first bundle is not <Term name="safe" />: whatever you choose, some thread can get stuck for ever.
      </Remark>
    );
  }
  return (
    <Remark tone="bad">
      The run was lost at step {after - 1}: that fork left a thread with a bundle that is not{" "}
      <Term name="safe" />.{" "}
      <Button small onClick={() => seek(after - 1)}>
        Go back to before it
      </Button>
    </Remark>
  );
}

function Remark({
  tone,
  children,
}: {
  tone?: "quiet" | "good" | "warn" | "bad";
  children: ComponentChildren;
}) {
  return <p class={`remark ${tone ?? ""}`}>{children}</p>;
}
