import type { Label } from "../../engine";
import { reveal } from "../../state/marks";

/** A command, which a press selects in the editor. */
export function Step({ step, line }: { step: Label; line: number }) {
  return (
    <button type="button" class="outline-step" onClick={() => reveal(step.range, true)}>
      <code>{step.text}</code> <span class="small muted">line {line}</span>
    </button>
  );
}
