import { download } from "../state/files";
import { notify } from "../state/notices";

/** Copies text, and says whether that worked. `what` begins the sentence: "The link". */
export async function copy(text: string, what: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    notify(`${what} is on the clipboard.`);
    return true;
  } catch {
    notify(`${what} could not be copied: the browser refused.`, {
      problem: true,
      action: { label: "Save as a file", run: () => download("busywait.txt", text) },
    });
    return false;
  }
}

/** Asks the user for files. None come back if they cancel. */
export function chooseFiles(
  options: { accept?: string; multiple?: boolean; webkitdirectory?: boolean } = {},
) {
  const input = Object.assign(document.createElement("input"), { type: "file", ...options });
  return new Promise<File[]>((resolve) => {
    input.onchange = input.oncancel = () => resolve([...(input.files ?? [])]);
    input.click();
  });
}
