import { background } from "../../engine";
import { notify, withdraw } from "../../state/notices";
import { opened, source } from "../../state/program";
import { startNewDraft } from "../../state/work";

const WRITTEN = "The proof is in the editor.";

/** The last proof that was written, and the text that it replaced. */
let last: { before: string; outline: string } | undefined;

opened.subscribe(() => {
  last = undefined;
  withdraw(WRITTEN);
});

function undo() {
  if (!last) return;
  const { before, outline } = last;
  last = undefined;
  if (source.peek() !== outline && source.peek() !== before) {
    startNewDraft();
    notify("The proof, with your changes to it, is kept under File, in Drafts.");
  }
  source.value = before;
}

/** Replaces the editor's text by its full outline, as one edit that can be undone. */
export async function writeProof() {
  const text = source.peek();
  try {
    const outline = await background.call("prove", [text]);
    if (source.peek() !== text) return;
    // After a second press, Undo still goes back to the text without the proof.
    if (outline !== text && text !== last?.outline) last = { before: text, outline };
    if (!last) return notify("The editor already holds the whole proof.");
    source.value = outline;
    notify(WRITTEN, { action: { label: "Undo", run: undo } });
  } catch (error) {
    notify(`There is no proof to write: ${(error as Error).message}`, { problem: true });
  }
}
