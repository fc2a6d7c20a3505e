import { computed } from "@preact/signals";
import { type Parameter, quick } from "../../engine";
import { applyFix, features, parsed, readOnly, source } from "../../state/program";
import { Button } from "../../ui";

let last: Parameter[] = [];

/** They are kept through a typing error, so that the bar does not jump. */
const parameters = computed(() => {
  if (parsed.value?.features) last = parsed.value.parameters;
  return features.value?.parameters ? last : [];
});

/** Changes the value in the text, so that links, drafts and Undo all keep it. */
async function change(name: string, by: number) {
  const text = source.peek();
  const present = (await quick.call("parse", [text])).parameters.find((other) => other.name === name);
  if (!present || source.peek() !== text) return;
  const value = present.value + by;
  if (value < present.low || value > (present.high ?? Number.POSITIVE_INFINITY)) return;
  applyFix({ label: "", edits: [{ range: present.range, text: String(value) }] });
}

/** The value of each parameter that is stepped and explored. The proof is about all of them. */
export function Parameters() {
  return parameters.value.map(({ name, value, low, high }) => (
    <span key={name} class="parameter small" role="group" aria-label={`The value of ${name} that is stepped`}>
      <Button
        small
        aria-label={`Lower ${name}`}
        aria-disabled={readOnly.value || value <= low}
        onClick={() => readOnly.value || change(name, -1)}
      >
        −
      </Button>
      <code title="Runs and the explorer use this value. The proof is for every value.">
        {name} = {value}
      </code>
      <Button
        small
        aria-label={`Raise ${name}`}
        aria-disabled={readOnly.value || value >= (high ?? Number.POSITIVE_INFINITY)}
        onClick={() => readOnly.value || change(name, 1)}
      >
        +
      </Button>
    </span>
  ));
}
