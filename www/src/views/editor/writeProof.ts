import { background } from "../../engine";
import { notify } from "../../state/notices";
import { source } from "../../state/program";

/** Replaces the editor's text by its full outline, as one edit that Undo takes back. */
export async function writeProof() {
  const before = source.peek();
  try {
    const outline = await background.call("prove", [before]);
    if (source.peek() !== before) return;
    source.value = outline;
    const undo = () => {
      if (source.peek() === outline) source.value = before;
    };
    notify("The proof is in the editor.", { action: { label: "Undo", run: undo } });
  } catch (error) {
    notify(`There is no proof to write: ${(error as Error).message}`, { problem: true });
  }
}
