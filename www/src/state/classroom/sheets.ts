// The sheets that this browser has opened.

import { type OpenedSheet, quick } from "../../engine";
import { readText } from "../files";
import { readStored, storedKeys, writeStored } from "../storage";
import { type Course, combine, courseOf, hasWork, progressOn } from "./progress";

const VERSION = 1;
const PREFIX = "sheet.";
export const LESSONS = "Lessons";
export const SITE = location.pathname.replace(/[^/]*$/, "");

/** The last version of a sheet that was opened. Its id is its first title, with a number if that was taken. */
interface Remembered {
  id: string;
  title: string;
  file: string;
  /** The folder of the site where it was opened. Courses on one origin share their storage. */
  site?: string;
}

export function remember(key: string, { data: { title }, file }: OpenedSheet) {
  writeStored(key, VERSION, { title, file, site: SITE });
}

export function read(key: string, id: string): Remembered | undefined {
  const stored = readStored(key, VERSION, ({ title, file, site }) =>
    typeof title === "string" && typeof file === "string"
      ? { id, title, file, site: typeof site === "string" ? site : undefined }
      : undefined,
  );
  return stored.state === "found" ? stored.value : undefined;
}

export function rememberedSheets() {
  return storedKeys(PREFIX)
    .sort((one, other) => one.localeCompare(other, undefined, { numeric: true }))
    .flatMap((key) => read(key, key.slice(PREFIX.length)) ?? []);
}

/** Tells sheets with one title apart. */
export function sheetLabel({ id, title, site }: Remembered, all: Remembered[]) {
  const twins = all.filter((other) => other.title === title && other.id !== id);
  if (twins.length === 0) return title;
  return site && twins.every((twin) => twin.site && twin.site !== site) ? `${title} (${site})` : id;
}

const compare = (sheet: OpenedSheet, { file }: Remembered) =>
  quick.call("compareSheets", [sheet.file, file]).catch(() => undefined);

async function earlierVersion(sheet: OpenedSheet) {
  const all = rememberedSheets();
  const same = all.find(({ file }) => file === sheet.file);
  if (same) return same;
  const ours = all.filter(({ site = SITE }) => site === SITE);
  const hasTitle = ({ title }: Remembered) => title === sheet.data.title;
  for (const other of [...ours.filter(hasTitle), ...ours.filter((other) => !hasTitle(other))]) {
    if (await compare(sheet, other)) return other;
  }
  return undefined;
}

/** Moves the work on an earlier version to the matching exercises of this one, and judges it again. */
export async function carryOver(earlier: Remembered, course: Course) {
  const correction = earlier.file === course.file ? undefined : await compare(course, earlier);
  if (!correction) return false;
  const { keys } = await quick.call("openSheet", [earlier.file]);
  let hasMoved = false;
  for (const [index, work] of course.work.entries()) {
    const key = keys[correction.earlier[index] ?? -1];
    const old = key === undefined ? undefined : progressOn(key, earlier.id);
    if (!old || !hasWork(old)) continue;
    await combine(course, index, [old.value.peek(), work.value.peek()]);
    if (!course.work.includes(old) && !work.isUnsaved.peek()) old.forget();
    hasMoved = true;
  }
  return hasMoved;
}

function newId(title: string) {
  const taken = [LESSONS, ...storedKeys(PREFIX).map((key) => key.slice(PREFIX.length))];
  let id = title;
  for (let number = 2; taken.includes(id); number++) id = `${title} (${number})`;
  return id;
}

/** The first release kept one sheet for each title. Work on a sheet that it overwrote is still under that title. */
async function recoverOverwritten(course: Course) {
  const { title } = course.data;
  const holder = read(PREFIX + title, title);
  const held = holder && (await quick.call("openSheet", [holder.file]).catch(() => undefined));
  for (const [index, key] of course.keys.entries()) {
    const old = progressOn(key, title);
    if (held && !held.keys.includes(key) && hasWork(old)) await combine(course, index, [old.value.peek()]);
  }
}

/** Opens a sheet with the work on it, and remembers it. */
export async function openSheet(text: string) {
  const sheet = await quick.call("openSheet", [text]);
  const earlier = await earlierVersion(sheet);
  const id = earlier?.id ?? newId(sheet.data.title);
  const course = courseOf(sheet, id);
  const isCorrected = earlier !== undefined && (await carryOver(earlier, course));
  if (!earlier && id !== sheet.data.title) await recoverOverwritten(course);
  // Opening it from the list on another course's site does not move it there.
  if (earlier?.file !== sheet.file) remember(PREFIX + id, sheet);
  return { course, isCorrected };
}

/** The text of a sheet or of answers. */
export async function textOf(file: File) {
  const LARGEST = 8 << 20;
  if (file.size > LARGEST) throw new Error(`${file.name} is too large to be a sheet or answers.`);
  return readText(file);
}

/** A name for a file, which every system accepts. */
export function fileName(words: string, ending = "txt") {
  return `${
    words
      .replace(/[^\p{L}\p{N}]+/gu, "-")
      .replace(/^-|-$/g, "")
      .slice(0, 80) || "busywait"
  }.${ending}`;
}
