import { quick } from "../../engine";
import { applyFix, features, source } from "../../state/program";
import { Menu, MenuItem } from "../../ui";

const MODELS = {
  statements: "A whole assignment or condition is one step.",
  accesses: "Each read and each write is one step, as in Java with `volatile`.",
  tso: "The same, and each write waits in a store buffer first, as on x86.",
};

async function choose(model: string) {
  const before = source.peek();
  const fix = await quick.call("chooseModel", [before, model]);
  if (source.peek() === before) applyFix(fix);
}

/** Edits the program's `memory` line. */
export function ModelMenu() {
  const present = features.value?.memory;
  if (!present) return null;
  return (
    <Menu label={`Memory: ${present}`} small>
      {Object.entries(MODELS).map(([model, detail]) => (
        <MenuItem
          key={model}
          label={model}
          detail={detail}
          onSelect={() => model !== present && choose(model)}
        />
      ))}
    </Menu>
  );
}
