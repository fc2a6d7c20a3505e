import "./memory.css";
import { Fragment } from "preact";
import type { CellView, RunView, ThreadLabel, VariableView } from "../../engine";
import { shownPart } from "../../state/run";
import { Button, plural, Term } from "../../ui";
import { ThreadName } from "./ThreadName";

export function Memory({ view: { memory, moreVariables } }: { view: RunView }) {
  const showAll = () => (shownPart.value = { ...shownPart.value, allVariables: true });
  const ghosts = memory.filter(({ kind }) => kind === "ghost");
  return (
    <section class="memory" aria-label="Shared memory">
      <span class="caption">Memory</span>
      <Variables variables={memory.filter(({ kind }) => kind !== "ghost")} />
      {moreVariables > 0 && (
        <Button small kind="quiet" onClick={showAll}>
          Show {plural(moreVariables, "more variable")}
        </Button>
      )}
      {ghosts.length > 0 && (
        <div class="variables ghosts" role="group" aria-label="Ghost variables">
          <span class="caption">
            <Term name="ghost variable">Ghosts</Term>
          </span>
          <Variables variables={ghosts} />
        </div>
      )}
    </section>
  );
}

/** A struct arrives as one variable for each field, named `s.field`. */
function Variables({ variables }: { variables: VariableView[] }) {
  const groups = new Map<string, VariableView[]>();
  for (const variable of variables) {
    const [name = ""] = variable.name.split(".");
    groups.set(name, [...(groups.get(name) ?? []), variable]);
  }
  return (
    <>
      {[...groups].map(([name, fields]) =>
        fields[0]?.name === name ? (
          <Variable key={name} variable={fields[0]} label={name} />
        ) : (
          <div key={name} class="variables" role="group" aria-label={name}>
            <code>{name}</code>
            {fields.map((field) => (
              <Variable key={field.name} variable={field} label={field.name.slice(name.length)} />
            ))}
          </div>
        ),
      )}
    </>
  );
}

function Variable({ variable, label }: { variable: VariableView; label: string }) {
  const { length, first, cells } = variable;
  return (
    <div class="variable">
      <code>{label}</code>
      <span class="cells">
        {cells.map((cell, index) => (
          <Cell
            key={index}
            cell={cell}
            of={variable}
            index={length === undefined ? undefined : first + index}
          />
        ))}
      </span>
      {cells.length < (length ?? 1) && <Pages variable={variable} />}
    </div>
  );
}

/** A long array is shown a page at a time. Until the user picks a page, it follows the run. */
function Pages({ variable: { name, length = 0, first, cells } }: { variable: VariableView }) {
  const others = shownPart.value.arrays.filter(([array]) => array !== name);
  const show = (index?: number) => {
    const chosen: typeof others =
      index === undefined ? [] : [[name, Math.max(0, Math.min(index, length - 1))]];
    shownPart.value = { ...shownPart.value, arrays: [...others, ...chosen] };
  };
  const end = first + cells.length;
  return (
    <span class="array-pages row small muted">
      {first} to {end - 1} of {length.toLocaleString("en")}
      <Button
        small
        aria-label={`Earlier cells of ${name}`}
        aria-disabled={first === 0}
        onClick={() => show(first - 1)}
      >
        Earlier
      </Button>
      <Button
        small
        aria-label={`Later cells of ${name}`}
        aria-disabled={end === length}
        onClick={() => show(end)}
      >
        Later
      </Button>
      <input
        type="number"
        min={0}
        max={length - 1}
        placeholder="index"
        aria-label={`Go to an index of ${name}`}
        onInput={({ currentTarget }) => show(Math.trunc(currentTarget.valueAsNumber) || 0)}
      />
      {others.length < shownPart.value.arrays.length && (
        <Button small kind="quiet" onClick={() => show()}>
          Follow the run
        </Button>
      )}
    </span>
  );
}

function Cell({ cell, of, index }: { cell: CellView; of: VariableView; index: number | undefined }) {
  const { value, read, was } = cell;
  const use = was !== undefined ? "written" : read ? "read" : "";
  const isLock = of.kind !== "shared" && of.kind !== "ghost";
  return (
    <code class={`cell ${use} ${isLock ? "lock" : ""}`} title={use && `${use} by the last step`}>
      {index !== undefined && <sub>{index}</sub>}
      {!isLock && was !== undefined && was !== value && <del>{was}</del>}
      {isLock ? <Lock cell={cell} of={of} /> : value}
      {use && <span class="visually-hidden"> ({use})</span>}
    </code>
  );
}

/** A mutex with its holder, a semaphore with its permits, or a condition. Then come the threads that wait. */
function Lock({ cell: { value, holder, waiting = [] }, of }: { cell: CellView; of: VariableView }) {
  if (of.kind === "condition")
    return waiting.length > 0 ? <Threads caption="asleep:" threads={waiting} /> : "nobody asleep";
  return (
    <>
      {of.kind === "semaphore" && `${value} ${value === "1" ? "permit" : "permits"}`}
      {of.kind === "mutex" && (holder ? <Threads caption="held by" threads={[holder]} /> : value)}
      {waiting.length > 0 && <Threads caption={of.hasQueue ? "; queue:" : "; waiting:"} threads={waiting} />}
    </>
  );
}

const LISTED = 8;

function Threads({ caption, threads }: { caption: string; threads: ThreadLabel[] }) {
  return (
    <>
      {caption}{" "}
      {threads.slice(0, LISTED).map(({ id, name }, index) => (
        <Fragment key={id}>
          {index > 0 && ", "}
          <ThreadName id={id} name={name} />
        </Fragment>
      ))}
      {threads.length > LISTED && ", …"}
    </>
  );
}
