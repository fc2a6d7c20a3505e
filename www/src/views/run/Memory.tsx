import type { CellView, RunView } from "../../engine";

export function Memory({ view: { memory, moreVariables } }: { view: RunView }) {
  return (
    <section class="memory" aria-label="Shared memory">
      <span class="caption">Memory</span>
      {memory.map(({ name, length, first, cells }) => (
        <div key={name} class="variable">
          <code>{name}</code>
          <span class="cells">
            {first > 0 && "…"}
            {cells.map((cell, index) => (
              <Cell key={index} cell={cell} index={length === undefined ? undefined : first + index} />
            ))}
            {first + cells.length < (length ?? 1) && <span class="small muted">… of {length}</span>}
          </span>
        </div>
      ))}
      {moreVariables > 0 && <span class="small muted">and {moreVariables} more variables</span>}
    </section>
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
