import { lineAt } from "../../../state/outline";
import { mode } from "../../../state/run";
import { aids, goal } from "../../../state/view";

/** What the outline says of a thread where it stands. */
export function Claim({ position }: { position: number }) {
  // A student who is learning signals has not met outlines yet.
  const isWanted = aids.value && mode.value !== "plain" && goal.value !== "signals";
  const line = isWanted ? lineAt.value.get(position) : undefined;
  if (!line || line.text === "true") return null;
  return (
    <p class="claim small" title="The assertion of the outline that holds for this thread now.">
      <code>{`{${line.text}}`}</code>
    </p>
  );
}
