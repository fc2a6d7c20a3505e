import type { CellView, RunView, VariableView } from "../../engine";
import { shownPart } from "../../state/run";
import { Button, plural } from "../../ui";

export function Memory({ view: { memory, moreVariables } }: { view: RunView }) {
  const showAll = () => (shownPart.value = { ...shownPart.value, allVariables: true });
  return (
    <section class="memory" aria-label="Shared memory">
      <span class="caption">Memory</span>
      {memory.map((variable) => (
        <Variable key={variable.name} variable={variable} />
      ))}
      {moreVariables > 0 && (
        <Button small kind="quiet" onClick={showAll}>
          Show {plural(moreVariables, "more variable")}
        </Button>
      )}
    </section>
  );
}

function Variable({ variable }: { variable: VariableView }) {
  const { name, length, first, cells } = variable;
  return (
    <div class="variable">
      <code>{name}</code>
      <span class="cells">
        {cells.map((cell, index) => (
          <Cell key={index} cell={cell} index={length === undefined ? undefined : first + index} />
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

function Cell({ cell: { value, read, was }, index }: { cell: CellView; index: number | undefined }) {
  const use = was !== undefined ? "written" : read ? "read" : "";
  return (
    <code class={`cell ${use}`} title={use && `${use} by the last step`}>
      {index !== undefined && <sub>{index}</sub>}
      {was !== undefined && was !== value && <del>{was}</del>}
      {value}
      {use && <span class="visually-hidden"> ({use})</span>}
    </code>
  );
}
