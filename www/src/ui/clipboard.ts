import { download } from "../state/files";
import { notify, reportProblem } from "../state/notices";

/** The older way to copy, which is the only one over plain HTTP. */
function copySelection(text: string) {
  const focused = document.activeElement as HTMLElement | null;
  const field = Object.assign(document.createElement("textarea"), { value: text, readOnly: true });
  field.style.cssText = "position: fixed; top: 0; opacity: 0";
  // Nothing outside an open dialog can be selected.
  (focused?.closest("dialog") ?? document.body).append(field);
  field.select();
  const copied = document.execCommand("copy");
  field.remove();
  focused?.focus({ preventScroll: true });
  return copied;
}

/**
 * Says whether the text was copied. Call it during the click, as Safari requires. If the text still has to be
 * made, pass the promise of it.
 */
export async function toClipboard(text: string | Promise<string>): Promise<boolean> {
  try {
    if (typeof text === "string") await navigator.clipboard.writeText(text);
    else {
      const blob = text.then((made) => new Blob([made], { type: "text/plain" }));
      // A failure is reported below, where the text is awaited.
      blob.catch(() => {});
      await navigator.clipboard.write([new ClipboardItem({ "text/plain": blob })]);
    }
    return true;
  } catch {
    return typeof text === "string" ? copySelection(text) : toClipboard(await text);
  }
}

/** Copies text, and tells the user whether that worked. `what` begins the sentence: "The link". */
export async function copy(text: string | Promise<string>, what: string) {
  try {
    if (await toClipboard(text)) return notify(`${what} is on the clipboard.`);
    const made = await text;
    notify(`${what} could not be copied, because the browser did not allow it.`, {
      problem: true,
      action: { label: "Save as a file", run: () => download("busywait.txt", made) },
    });
  } catch (error) {
    reportProblem(error as Error);
  }
}
