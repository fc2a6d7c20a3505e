import type { RunView } from "../../engine";
import { seek } from "../../state/run";

/** Moves through a run that is too long to show whole. */
export function Scrubber({ view }: { view: RunView }) {
  return (
    <input
      type="range"
      class="scrubber"
      aria-label="Place in the whole run"
      max={view.length}
      value={view.at}
      onInput={({ currentTarget }) => seek(currentTarget.valueAsNumber)}
    />
  );
}
