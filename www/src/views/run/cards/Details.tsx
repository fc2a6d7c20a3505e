// The lines of a card that say where a thread is and what it has.

import type { Named, RunView, ThreadView, Waiting } from "../../../engine";
import { take } from "../../../state/run";
import { Button, Term } from "../../../ui";

export function Values({ values }: { values: Named[] }) {
  return (
    <span class="values small">
      {values.map(({ name, value }, index) => (
        <code key={index}>
          {name} = {value}
        </code>
      ))}
    </span>
  );
}

/** A caption and some pieces of code. */
export function Listed({ caption, items }: { caption: string; items: string[] }) {
  return (
    <p class="listed small">
      <span class="muted">{caption}</span>
      {items.map((item, index) => (
        <code key={index}>{item}</code>
      ))}
    </p>
  );
}

const HELD_UP = {
  condition: "Blocked",
  lock: "Blocked",
  sleep: "Asleep",
  drain: "Waits for its buffer to empty",
  full: "Waits for room in its buffer",
};

/** `shown` is the command at the top of the card. It is not said twice. */
export function Wait({ waiting, shown = "" }: { waiting: Waiting; shown?: string }) {
  const { kind, command, line, values, fails } = waiting;
  const isNamed = !shown.includes(command) && (fails || (kind !== "lock" && kind !== "sleep"));
  return (
    <p class={fails ? "waiting fails small" : "waiting small"}>
      {fails ? HELD_UP[kind] : "Can go on"}
      {isNamed && (
        <>
          {fails ? " in " : " at "}
          <code>{command}</code>
        </>
      )}
      {fails && (isNamed ? `, line ${line}` : ` on line ${line}`)}
      {values.length > 0 && (
        <>
          , since <code>{values.map(({ name, value }) => `${name}\u00a0=\u00a0${value}`).join(", ")}</code>
        </>
      )}
    </p>
  );
}

/** The writes that have not reached memory, oldest first. */
export function Buffer({ thread: { id, buffer = [] }, view }: { thread: ThreadView; view: RunView }) {
  const canFlush = buffer.length > 0 && view.outcome === "running";
  return (
    <div role="group" aria-label={`Store buffer of thread ${id}`} class="buffer small">
      <span class="muted">
        <Term name="store buffer">buffer</Term>
      </span>
      <span class="cells">
        {buffer.length === 0 && <span class="muted">empty</span>}
        {buffer.map(({ name, value }, index) => (
          <code key={index} class="cell">
            {name} = {value}
          </code>
        ))}
      </span>
      <Button
        small
        class={view.next?.thread === id && view.next.flush ? "comes-next" : undefined}
        aria-label={`Flush the oldest write of thread ${id}`}
        title="Move the oldest write to memory"
        aria-disabled={!canFlush}
        onClick={() => canFlush && take({ thread: id, flush: true })}
      >
        Flush
      </Button>
    </div>
  );
}
