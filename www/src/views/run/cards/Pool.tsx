import "./cards.css";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { RunView } from "../../../engine";
import { previousRun, shownPart } from "../../../state/run";
import { Button, plural, Term } from "../../../ui";
import { Memo } from "../../../ui/Memo";
import { ThreadName } from "../ThreadName";
import { isCrowded, looks, ThreadCard } from "./ThreadCard";

const ENDINGS = {
  exited: "A thread exited, so the program has ended.",
  finished: "Every thread has ended, so the program has ended.",
};

export function Pool({ view }: { view: RunView }) {
  const pool = useRef<HTMLDivElement>(null);
  const crowded = isCrowded(view);
  useLayoutEffect(() => {
    const [parent, child] = view.last?.after ?? [];
    if (previousRun.peek() && parent && child && pool.current)
      handOver(pool.current, parent.thread, child.thread);
  }, [view]);
  useLayoutEffect(() => {
    // Measuring now would lay the page out twice.
    const request = requestAnimationFrame(
      () => pool.current && turnTo(pool.current, pool.current.querySelector(".thread.ran")),
    );
    return () => cancelAnimationFrame(request);
  }, [view]);

  if (view.outcome === "exited" || view.outcome === "finished") {
    return <p class="pool-empty">{ENDINGS[view.outcome]}</p>;
  }
  return (
    <>
      <div class={crowded ? "pool crowded" : "pool"} ref={pool}>
        {view.threads.map((thread) => (
          <Memo key={thread.id} on={looks({ thread, view })}>
            {() => <ThreadCard thread={thread} view={view} />}
          </Memo>
        ))}
      </div>
      {crowded && <LongestWait view={view} />}
      {view.threads.length < view.threadCount && (
        <div class="row small">
          {view.threads.length} of the {view.threadCount.toLocaleString("en")} threads in the{" "}
          <Term name="pool" />
          <Turn label="Earlier threads" to={view.earlierThreads} />
          <Turn label="Later threads" to={view.laterThreads} />
        </div>
      )}
    </>
  );
}

function LongestWait({ view: { threads } }: { view: RunView }) {
  const { id, name, waited } = threads.reduce((a, b) => (b.waited > a.waited ? b : a));
  return (
    <p class="small muted">
      Of these, <ThreadName id={id} name={name ?? `thread ${id}`} /> has waited longest:{" "}
      {plural(waited, "step")}.
    </p>
  );
}

function Turn({ label, to }: { label: string; to: number | undefined }) {
  return (
    <Button
      small
      disabled={to === undefined}
      onClick={() => (shownPart.value = { ...shownPart.value, firstThread: to ?? 0 })}
    >
      {label}
    </Button>
  );
}

/** A card that is out of sight comes to the top, so that the next few steps leave the pool where it is. */
function turnTo(pool: HTMLElement, card: Element | null) {
  if (!card) return;
  const [frame, { top, bottom }] = [pool.getBoundingClientRect(), card.getBoundingClientRect()];
  if (top < frame.top - 1 || bottom > frame.bottom + 1) pool.scrollTop += top - frame.top;
}

/** Moves the child's tokens over from its parent, which is where they came from. */
function handOver(pool: HTMLElement, parent: number, child: number) {
  const from = pool.querySelector(`[data-thread="${parent}"] .tokens`)?.getBoundingClientRect();
  if (!from || matchMedia("(prefers-reduced-motion: reduce)").matches) return;
  for (const token of pool.querySelectorAll(`[data-thread="${child}"] .token`)) {
    const to = token.getBoundingClientRect();
    const translate = [`${from.left - to.left}px ${from.top - to.top}px`, "0 0"];
    token.animate({ translate }, { duration: 450, easing: "ease-in-out" });
  }
}
