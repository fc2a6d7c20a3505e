// The lessons, and the sheets that this browser has opened.

import { type OpenedSheet, quick } from "../../engine";
import { readText } from "../files";
import { readStored, storedKeys, writeStored } from "../storage";

const VERSION = 1;
const PREFIX = "sheet.";

const files = import.meta.glob<string>("../../../../lessons/*.txt", {
  query: "?raw",
  import: "default",
  eager: true,
});

/** All the lessons as one sheet, in the order of their file names. */
export async function openLessons() {
  const lessons = await Promise.all(Object.values(files).map((text) => quick.call("openSheet", [text])));
  const text =
    "From what a scheduler is to a proof of the ticket lock. Each takes a few minutes, and needs only those before it.";
  const exercises = lessons.flatMap(({ data }) => data.exercises);
  return quick.call("writeSheet", [{ isLesson: true, title: "Lessons", text, exercises }]);
}

export function rememberSheet({ data: { title }, file }: OpenedSheet) {
  writeStored(PREFIX + title, VERSION, { title, file });
}

export function rememberedSheets() {
  return storedKeys(PREFIX).flatMap((key) => {
    const stored = readStored(key, VERSION, ({ title, file }) =>
      typeof title === "string" && typeof file === "string" ? { title, file } : undefined,
    );
    return stored.state === "found" ? [stored.value] : [];
  });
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
