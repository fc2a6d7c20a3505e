import type { Choice as Branches, RunView } from "../../../engine";
import { choices, nextMove } from "../../../state/run";
import { Prose } from "../../../ui";

/** A choice among more branches than this is a menu. */
const MOST_BUTTONS = 6;

/** Lets the user pick the branch of a thread's next step. */
export function Choice({ id, choice, view }: { id: number; choice: Branches; view: RunView }) {
  const { count, labels, low } = choice;
  const chosen = nextMove(view, id).branch ?? 0;
  const choose = (branch: number) => (choices.value = { ...choices.value, [id]: { branch } });
  const name = `Branch of thread ${id}`;
  if (count > MOST_BUTTONS) {
    return (
      <div class="branches small">
        Choose{" "}
        {labels.length > 0 ? (
          <select
            aria-label={name}
            value={chosen}
            onChange={(event) => choose(event.currentTarget.selectedIndex)}
          >
            {labels.map((label, branch) => (
              <option key={branch} value={branch}>
                {label.replaceAll("`", "")}
              </option>
            ))}
          </select>
        ) : (
          <NumberChoice name={name} low={BigInt(low ?? 0)} count={count} chosen={chosen} choose={choose} />
        )}
      </div>
    );
  }
  return (
    <div role="radiogroup" aria-label={name} class="branches small">
      {labels.map((label, branch) => (
        <label key={branch}>
          <input
            type="radio"
            name={`branch-${id}`}
            checked={branch === chosen}
            onChange={() => choose(branch)}
          />
          <Prose text={label} />
        </label>
      ))}
    </div>
  );
}

interface NumberProps {
  name: string;
  low: bigint;
  count: number;
  chosen: number;
  choose(branch: number): void;
}

function NumberChoice({ name, low, count, chosen, choose }: NumberProps) {
  const [value, high] = [`${low + BigInt(chosen)}`, `${low + BigInt(count - 1)}`];
  function onChange({ currentTarget: field }: { currentTarget: HTMLInputElement }) {
    const typed = /^-?\d+$/.test(field.value) ? Number(BigInt(field.value) - low) : chosen;
    const branch = Math.max(0, Math.min(typed, count - 1));
    field.value = `${low + BigInt(branch)}`;
    choose(branch);
  }
  return (
    <>
      <input type="number" aria-label={name} min={`${low}`} max={high} value={value} onChange={onChange} />
      <span class="muted">
        from {`${low}`} to {high}
      </span>
    </>
  );
}
