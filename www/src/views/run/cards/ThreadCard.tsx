import type { RunView, ThreadView } from "../../../engine";
import { stepThread } from "../../../state/run";
import { Button, threadColour } from "../../../ui";
import { Bundle } from "./Bundle";
import { Choice } from "./Choice";
import { Claim } from "./Claim";
import { Buffer, Listed, Values, Wait } from "./Details";
import { Owed } from "./Owed";
import { SplitOffer } from "./SplitOffer";

/** A next command with more characters than this may not fit two lines of a narrow card. */
const LONG_COMMAND = 32;

const SECTIONS = { critical: "In the critical section", trying: "Trying to enter" };

/** Each wait changes at every step, so in a crowded pool the cards leave them out. */
export const isCrowded = ({ threads }: RunView) => threads.length > 8;

interface Props {
  thread: ThreadView;
  view: RunView;
}

/** All that a card shows. */
export function looks({ thread, view }: Props) {
  const { last, next, outcome, mode, memory } = view;
  return JSON.stringify([
    isCrowded(view) ? { ...thread, waited: undefined } : thread,
    last?.thread === thread.id && last.before,
    last?.after[1]?.thread === thread.id,
    next?.thread === thread.id && next,
    outcome,
    mode,
    memory.length > 0,
  ]);
}

export function ThreadCard({ thread, view }: Props) {
  const { id, name, commands, calls, choice, locals, read, holds, waiting, buffer, ghost, owes } = thread;
  const ran = view.last?.thread === id;
  const classes = ["thread", ran && "ran", view.next?.thread === id && !view.next.flush && "next"];
  return (
    <div
      role="group"
      aria-label={`Thread ${id}`}
      class={classes.filter(Boolean).join(" ")}
      data-thread={id}
      style={{ "--thread": threadColour(id) }}
    >
      <div class="thread-head">
        <span class="thread-name">{name ?? `Thread ${id}`}</span>
        {name && (
          <span class="thread-id" title={`Thread ${id}, in schedules and on the keyboard`}>
            {id}
          </span>
        )}
        <span class="thread-wait small">
          <span>
            <Status thread={thread} view={view} />
          </span>
        </span>
        <Button
          small
          aria-label={`Step thread ${id}`}
          aria-disabled={view.outcome !== "running"}
          onClick={() => view.outcome === "running" && stepThread(id)}
        >
          Step
        </Button>
      </div>
      <code
        class={(commands[0]?.length ?? 0) > LONG_COMMAND ? "continuation long" : "continuation"}
        title={commands.join("; ")}
      >
        <b>{commands[0]}</b>
        {commands.length > 1 && <span>; {commands.slice(1).join("; ")}</span>}
      </code>
      {thread.section && <p class={`section ${thread.section} small`}>{SECTIONS[thread.section]}</p>}
      {calls && <Listed caption="in" items={calls} />}
      {choice && <Choice id={id} choice={choice} view={view} />}
      {locals && <Values values={locals} />}
      {read && <Listed caption="has read" items={read.map(({ name, value }) => `${name} = ${value}`)} />}
      {holds && <Listed caption="holds" items={holds} />}
      {waiting && <Wait waiting={waiting} shown={commands[0]} />}
      {buffer && <Buffer thread={thread} view={view} />}
      {ghost && <Bundle id={id} ghost={ghost} view={view} />}
      {owes && <Owed id={id} owes={owes} />}
      {view.memory.length > 0 && <Claim position={thread.position} />}
      {view.memory.length > 0 && <SplitOffer range={thread.range} />}
    </div>
  );
}

function Status({ thread: { id, waited }, view }: Props) {
  if (waited > 0 && !isCrowded(view)) {
    return (
      <>
        waited {waited}
        <span class="unit">{waited === 1 ? " step" : " steps"}</span>
      </>
    );
  }
  if (view.last?.thread === id) return view.outcome === "faulted" ? "faulted" : "just ran";
  return view.last?.after[1]?.thread === id ? "new" : "";
}
