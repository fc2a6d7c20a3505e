import { applyFix, readOnly } from "../../state/program";
import { loadRun } from "../../state/run";
import { advice, verdict } from "../../state/verdict";
import { screen } from "../../state/view";
import { Button, Prose } from "../../ui";

/** Says that a good answer fails in a weaker memory model. An exercise has the model that its author chose. */
export function Weaker() {
  const weaker = advice.value?.weaker;
  if (!weaker || (screen.value !== undefined && screen.value !== "lecture")) return null;
  // The advice is about the search's own N, and would contradict a rejection for another.
  if (verdict.value?.result === "rejected" && verdict.value.tone === "bad") return null;
  const { line, fix, run } = weaker;
  const show = () => {
    applyFix(fix);
    if (run) void loadRun(run.moves, run.cycleStart);
  };
  return (
    <p class="verdict-weaker" role="status" aria-label="Other memory models">
      <Prose text={line} />{" "}
      {!readOnly.value && (
        <Button small onClick={show}>
          Change the model and show that run
        </Button>
      )}
    </p>
  );
}
