// The lessons: a folder of files for each track, opened together as one sheet.

import { effect } from "@preact/signals";
import { quick } from "../../engine";
import { type Course, courseOf, hasWork } from "./progress";
import { carryOver, LESSONS, read, remember, SITE } from "./sheets";

/** Exercises that are taken in order. They are those of their sheet from `start` up to, but not including, `end`. */
export interface Track {
  title: string;
  text: string;
  start: number;
  end: number;
}

const files = import.meta.glob<string>("../../../../lessons/*/*.txt", {
  query: "?raw",
  import: "default",
  eager: true,
});
const headings = import.meta.glob<Pick<Track, "title" | "text">>("../../../../lessons/*/track.json", {
  import: "default",
  eager: true,
});

const inOrder = <T>(byPath: Record<string, T>) =>
  Object.entries(byPath).sort(([one], [other]) => (one < other ? -1 : 1));

/** Tracks are in the order of their folders' names, and lessons in the order of their files' names. */
export async function openLessons(): Promise<{ course: Course; tracks: Track[] }> {
  const [tracks, texts]: [Track[], string[]] = [[], []];
  for (const [path, heading] of inOrder(headings)) {
    const [folder, start] = [path.replace(/[^/]*$/, ""), texts.length];
    texts.push(...inOrder(files).flatMap(([file, text]) => (file.startsWith(folder) ? [text] : [])));
    tracks.push({ ...heading, start, end: texts.length });
  }
  const lessons = await Promise.all(texts.map((text) => quick.call("openSheet", [text])));
  const text = "Each track can be taken alone, and each lesson takes a few minutes.";
  const exercises = lessons.flatMap(({ data }) => data.exercises);
  const sheet = await quick.call("writeSheet", [{ isLesson: true, title: LESSONS, text, exercises }]);
  const [course, earlier] = [courseOf(sheet, LESSONS), read("lessons", LESSONS)];
  if (earlier && earlier.site === SITE) await carryOver(earlier, course);
  // Nothing is stored for a visitor who only looks.
  effect(function (this: { dispose(): void }) {
    if (!course.work.some(hasWork)) return;
    remember("lessons", sheet);
    this.dispose();
  });
  return { course, tracks };
}
