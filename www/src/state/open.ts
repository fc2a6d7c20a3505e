// Files and links that are chosen, dropped or pasted.

import { quick } from "../engine";
import { isBackup, notifyRestored, restoreBackup } from "./backup";
import { readText } from "./files";
import { openLink } from "./links";
import { notify } from "./notices";
import { screen } from "./view";
import { forgetLink, openProgram, saveFile } from "./work";

/** No program within the limit takes more, and no backup. The parser applies the limit itself. */
const LARGEST_FILE = 16 << 20;

export async function openFiles([file, ...others]: File[]) {
  if (!file) return;
  try {
    if (file.size > LARGEST_FILE) throw new Error("it is larger than the limit of 2 MiB for a program");
    const text = await readText(file);
    if (isBackup(text)) return notifyRestored(restoreBackup(text));
    const sheetOrAnswers = await quick.call("documentFragment", [text]);
    if (sheetOrAnswers) await openLink(`#${sheetOrAnswers}`);
    else if (await quick.call("isLink", [text])) await openLink(text);
    else openProgram({ source: text, fileName: file.name });
    forgetLink();
    if (others.length > 0) notify(`Only ${file.name} was opened: the editor holds one program at a time.`);
  } catch (error) {
    notify(`${file.name} could not be opened: ${(error as Error).message}.`, { problem: true });
  }
}

/** A quick test, which every link passes, even one that mail has rewritten. The engine has the last word. */
export function mayBeLink(text: string) {
  return /(#|23|\*|^\W*)(bw[\w-]|code[=%-])/.test(text);
}

/** Opens pasted text if it is a link, and says whether it was one. */
export async function openIfLink(text: string) {
  if (!(await quick.call("isLink", [text]).catch(() => false))) return false;
  if (await openLink(text)) forgetLink();
  return true;
}

/** A link that is pasted into a comment stays there. It may have been meant to be opened, so this offers that. */
export async function offerIfLink(text: string, takeBack: () => void) {
  if (!(await quick.call("isLink", [text]).catch(() => false))) return;
  function run() {
    takeBack();
    void openIfLink(text);
  }
  notify("The link was pasted into a comment.", { action: { label: "Open it instead", run } });
}

/** A screen that takes dropped files itself stops the event before it gets here. */
export function startOpeningFiles() {
  addEventListener("dragover", (event) => {
    if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
  });
  addEventListener("drop", (event) => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    void openFiles([...event.dataTransfer.files]);
  });
  addEventListener("keydown", (event) => {
    if (event.key !== "s" || !(event.ctrlKey || event.metaKey) || screen.peek()) return;
    event.preventDefault();
    saveFile();
  });
}
