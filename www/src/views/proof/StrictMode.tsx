import { readOnly, strict } from "../../state/program";
import { Term } from "../../ui";

export function StrictMode() {
  return (
    <span class="small proof-strict">
      <input
        type="checkbox"
        aria-label="Strict mode"
        checked={strict.value}
        disabled={readOnly.value}
        onChange={(event) => (strict.value = event.currentTarget.checked)}
      />
      <span>
        <Term name="strict">Strict mode</Term> <span class="muted">infers nothing</span>
      </span>
    </span>
  );
}
