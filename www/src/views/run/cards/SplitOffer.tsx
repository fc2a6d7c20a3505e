import type { Range } from "../../../engine";
import { readOnly } from "../../../state/program";
import { indivisible, split } from "../../../state/split";
import { aids } from "../../../state/view";
import { Button, Term } from "../../../ui";

/** Says that the assignment ahead of a thread cannot be interrupted, since a race on it would not show. */
export function SplitOffer({ range }: { range: Range }) {
  if (!indivisible.value?.some(({ from }) => from === range.from)) return null;
  return (
    <p class="row small muted">
      <span>
        Reads and writes in one <Term name="atomic" /> step.
      </span>
      {!readOnly.value && aids.value && (
        <Button small onClick={() => split(range)}>
          Split it
        </Button>
      )}
    </p>
  );
}
