// All that this browser keeps for the user as one file, and the way back.

import { acceptDraft, addDraft, DRAFT_PREFIX, hasDraftOf, unstored } from "./drafts";
import { download } from "./files";
import { notify } from "./notices";
import { replaceStoredText, storedKeys, storedText } from "./storage";
import { saveDraft } from "./work";

const FORMAT = "busywait backup";
const VERSION = 1;
/** This record is about the state of the page, and is nobody's work. */
const LEFT_OUT = "restoring";

/** Records by their keys, as the text that is stored. So a damaged or newer record is kept as it is too. */
type Records = [key: string, text: string][];

export interface Restored {
  message: string;
  problem?: boolean;
  action?: { label: string; run(): Restored };
}

export function saveBackup() {
  saveDraft();
  const records = Object.fromEntries([
    ...storedKeys("").flatMap((key) => (key === LEFT_OUT ? [] : [[key, storedText(key)]])),
    ...unstored
      .peek()
      .map(({ id, ...draft }) => [DRAFT_PREFIX + id, JSON.stringify({ version: 1, ...draft })]),
  ]);
  const day = new Date().toISOString().slice(0, 10);
  const text = JSON.stringify({ format: FORMAT, version: VERSION, records }, null, 1);
  download(`busywait-backup-${day}.json`, text, "application/json");
}

export function isBackup(text: string) {
  return new RegExp(`^\\s*\\{\\s*"format":\\s*"${FORMAT}"`).test(text);
}

function objectIn(text: string): Record<string, unknown> | undefined {
  try {
    const value = JSON.parse(text);
    return value && typeof value === "object" ? value : undefined;
  } catch {
    return undefined;
  }
}

/** The records, or what is wrong with the file. */
function read(text: string): Records | string {
  const { format, version, records } = objectIn(text) ?? {};
  if (format !== FORMAT && !isBackup(text)) return "This file is not a busywait backup.";
  if (Number(version) > VERSION)
    return "A newer version of busywait made this backup. Reload the page to update.";
  const entries = records && typeof records === "object" ? Object.entries(records) : undefined;
  if (!entries?.every(([, record]) => typeof record === "string"))
    return "This backup is damaged or cut short.";
  return entries.filter(([key]) => key !== LEFT_OUT);
}

/** Fills in the fields that this browser's record lacks, such as the solution of an exercise that was begun again. */
function merge(own: string, theirs: string) {
  const [mine, other] = [objectIn(own), objectIn(theirs)];
  if (!mine || !other || mine.version !== other.version) return { text: own, differs: own !== theirs };
  const merged = { ...other, ...mine };
  const lacks = Object.keys(merged).length > Object.keys(mine).length;
  const differs = Object.keys(other).some(
    (key) => JSON.stringify(other[key]) !== JSON.stringify(merged[key]),
  );
  return { text: lacks ? JSON.stringify(merged) : own, differs };
}

const items = (count: number) => (count === 1 ? "1 item" : `${count} items`);
const NO_ROOM = "could not be stored, because this browser's storage is full or switched off.";

/** Puts records in place of the present ones, and offers to change them back. */
function swap(records: Records, isUndo: boolean): Restored {
  const before: Records = records.map(([key, text]) => [key, storedText(key) ?? text]);
  const failed = records.filter(([key, text]) => !replaceStoredText(key, text)).length;
  const done = `The ${isUndo ? "browser's own" : "backup's"} version of ${items(records.length)} is now used.`;
  return {
    message: failed > 0 ? `${items(failed)} ${NO_ROOM}` : done,
    problem: failed > 0,
    action: isUndo ? undefined : { label: "Undo", run: () => swap(before, true) },
  };
}

/** Adds what this browser lacks. It replaces nothing unless the user then asks for that. */
export function restoreBackup(file: string): Restored {
  const records = read(file);
  if (typeof records === "string") return { message: `${records} Nothing was changed.`, problem: true };
  saveDraft();
  let [added, failed] = [0, 0];
  const differing: Records = [];
  for (const [key, theirs] of records) {
    const own = storedText(key);
    const fields = key.startsWith(DRAFT_PREFIX) ? objectIn(theirs) : undefined;
    const draft = fields?.version === 1 && acceptDraft(key.slice(DRAFT_PREFIX.length), fields);
    if (draft) {
      if (hasDraftOf(draft.source)) continue;
      const id = addDraft(draft);
      if (unstored.peek().some((other) => other.id === id)) failed++;
      else added++;
      continue;
    }
    const { text, differs } = own === undefined ? { text: theirs, differs: false } : merge(own, theirs);
    if (differs) differing.push([key, theirs]);
    if (text === own) continue;
    if (replaceStoredText(key, text)) added++;
    else failed++;
  }
  const sentences = [
    added > 0 && `${items(added)} ${added === 1 ? "was" : "were"} restored.`,
    failed > 0 && `${items(failed)} ${NO_ROOM}`,
    differing.length > 0 && `This browser has its own version of ${items(differing.length)}, which was kept.`,
  ];
  return {
    message: sentences.filter(Boolean).join(" ") || "This browser already has all that is in the backup.",
    problem: failed > 0,
    action:
      differing.length > 0
        ? { label: "Use the backup's version", run: () => swap(differing, false) }
        : undefined,
  };
}

/** For a backup that was opened or dropped like any other file. */
export function notifyRestored({ message, problem, action }: Restored) {
  notify(message, { problem, action: action && { ...action, run: () => notifyRestored(action.run()) } });
}
