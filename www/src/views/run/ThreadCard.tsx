import { computed } from "@preact/signals";
import type { Named, RunView, ThreadView, Waiting } from "../../engine";
import { choices, latestRun, nextMove, stepThread } from "../../state/run";
import { Button, threadColour } from "../../ui";
import { Bundle } from "./Bundle";
import { Owed } from "./Owed";
import { SplitOffer } from "./SplitOffer";
import { outOfSight } from "./sight";

/** A next command with more characters than this may not fit two lines of a narrow card. */
const LONG_COMMAND = 32;

/** All that a card shows but its wait, which changes on every card at every step and so draws itself. */
export function looks({ waited: _, ...thread }: ThreadView, { last, next, outcome, mode, memory }: RunView) {
  const moved = last?.thread === thread.id && last.before;
  return JSON.stringify([
    thread,
    moved,
    next?.thread === thread.id && next,
    outcome,
    mode,
    memory.length > 0,
  ]);
}

export function ThreadCard({ thread, view }: { thread: ThreadView; view: RunView }) {
  const { id, commands, branches, locals, waiting, ghost, owes } = thread;
  const ran = view.last?.thread === id;
  const classes = ["thread", ran && "ran", view.next?.thread === id && "next"];
  return (
    <div
      role="group"
      aria-label={`Thread ${id}`}
      class={classes.filter(Boolean).join(" ")}
      data-thread={id}
      style={{ "--thread": threadColour(id) }}
    >
      <div class="thread-head">
        <span class="thread-name">Thread {id}</span>
        <span class="thread-wait small">
          <span>
            <Status id={id} />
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
      {branches && <Branches id={id} branches={branches} view={view} />}
      {locals && <Values values={locals} />}
      {waiting && <Wait waiting={waiting} shown={commands[0]} />}
      {ghost && <Bundle id={id} ghost={ghost} view={view} />}
      {owes && <Owed id={id} owes={owes} />}
      {view.memory.length > 0 && <SplitOffer range={thread.range} />}
    </div>
  );
}

function Branches({ id, branches, view }: { id: number; branches: string[]; view: RunView }) {
  const chosen = nextMove(view, id).branch;
  return (
    <div role="radiogroup" aria-label={`Branch of thread ${id}`} class="branches small">
      {branches.map((command, branch) => (
        <label key={branch}>
          <input
            type="radio"
            name={`branch-${id}`}
            checked={branch === chosen}
            onChange={() => (choices.value = { ...choices.value, [id]: { branch } })}
          />
          branch {branch}: <code>{command}</code>
        </label>
      ))}
    </div>
  );
}

const waits = computed(() => new Map(latestRun.value?.threads.map(({ id, waited }) => [id, waited])));

function Status({ id }: { id: number }) {
  if (outOfSight.value.has(id)) return null;
  const [view, waited] = [latestRun.value, waits.value.get(id)];
  if (waited) {
    return (
      <>
        waited {waited}
        <span class="unit">{waited === 1 ? " step" : " steps"}</span>
      </>
    );
  }
  if (view?.last?.thread === id) return view.outcome === "faulted" ? "faulted" : "just ran";
  return view?.last?.after[1]?.thread === id ? "just forked" : "";
}

function Values({ values }: { values: Named[] }) {
  return (
    <span class="values small">
      {values.map(({ name, value }) => (
        <code key={name}>
          {name} = {value}
        </code>
      ))}
    </span>
  );
}

/** `shown` is the command at the top of the card, which need not be said twice. */
function Wait({ waiting: { command, values, fails }, shown = "" }: { waiting: Waiting; shown?: string }) {
  return (
    <p class={fails ? "waiting fails small" : "waiting small"}>
      <span>
        {fails ? "Must wait" : "Can go on"}
        {!shown.includes(command) && (
          <>
            {" "}
            at <code>{command}</code>
          </>
        )}
        {values.length > 0 && ", since "}
      </span>
      <Values values={values} />
    </p>
  );
}
