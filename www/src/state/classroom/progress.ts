// A student's work on each exercise, and how it is exported, imported and carried to a corrected sheet.

import { type Attempt, background, type OpenedSheet, quick } from "../../engine";
import { type Kept, keep } from "./kept";

export interface Progress {
  draft?: Attempt;
  /** The last answer that was right. It is what is handed in, and no draft replaces it. */
  solution?: Attempt;
  /** Different answers that came from a file or from another version of the sheet. */
  others?: Attempt[];
  /** How many hints have been shown. */
  hints: number;
}

/** A sheet as a student has it. In a trial by its author nothing is stored. */
export interface Course extends OpenedSheet {
  work: Kept<Progress>[];
  isTrial: boolean;
}

const records = new Map<string, Kept<Progress>>();

function isAttempt(value: unknown): value is Attempt | undefined {
  if (value === undefined) return true;
  const { prediction = "", program = "", moves = [] } = (value ?? { moves: null }) as Record<string, unknown>;
  const areMoves = Array.isArray(moves) && moves.every((move) => Number.isInteger(move?.thread));
  return typeof prediction === "string" && typeof program === "string" && areMoves;
}

function acceptProgress({
  draft,
  solution,
  others = [],
  hints,
}: Record<string, unknown>): Progress | undefined {
  const areAttempts = Array.isArray(others) && others.every(isAttempt);
  return isAttempt(draft) && isAttempt(solution) && areAttempts && typeof hints === "number"
    ? { draft, solution, others: others as Attempt[], hints }
    : undefined;
}

/** The work on the exercise with that key, in the sheet with that id. */
export function progressOn(exercise: string, sheet: string) {
  const key = `${exercise}.${sheet}`;
  const record = records.get(key) ?? keep(`progress.${key}`, { hints: 0 }, acceptProgress);
  records.set(key, record);
  return record;
}

/** Without an id it is a trial. */
export function courseOf(sheet: OpenedSheet, id?: string): Course {
  const isTrial = id === undefined;
  const work = sheet.keys.map((key) =>
    isTrial ? keep(undefined, { hints: 0 }, acceptProgress) : progressOn(key, id),
  );
  return { ...sheet, work, isTrial };
}

/** On a sheet a prediction is only recorded: with only three choices, checking it would give the answer away. */
export function isOnlyRecorded(course: Course, index: number) {
  return !course.data.isLesson && course.data.exercises[index]?.goal.startsWith("predict") === true;
}

export function statusOf(course: Course, index: number) {
  const { draft, solution } = course.work[index]?.value.value ?? {};
  if (isOnlyRecorded(course, index)) return draft?.prediction ? "answered" : "open";
  return solution ? "solved" : draft ? "started" : "open";
}

/** The work on a course, in the format that is handed in. */
export function answersText(course: Course, name: string) {
  const attempts = course.work.map(({ value }, index) => {
    const { draft, solution } = value.peek();
    return (isOnlyRecorded(course, index) ? draft : (solution ?? draft)) ?? {};
  });
  return quick.call("writeAnswers", [course.file, name, attempts]);
}

/** The part of an attempt that is judged. In a file, a run or a prediction also has the program beside it. */
function essential({ prediction, moves, program }: Attempt = {}): Attempt | undefined {
  if (prediction) return { prediction };
  if (moves?.length) return { moves };
  return program === undefined ? undefined : { program };
}

export function isSameAttempt(one?: Attempt, other?: Attempt) {
  const describe = (attempt?: Attempt) =>
    JSON.stringify(essential(attempt), (_, value) => {
      if (typeof value === "string") return value.trimEnd();
      if (value?.constructor !== Object) return value;
      return Object.entries(value)
        .filter(([, field]) => field !== undefined && field !== false)
        .sort();
    });
  return describe(one) === describe(other);
}

/** Each once, without the empty ones and without those in `known`. */
export function distinct(attempts: (Attempt | undefined)[], known: (Attempt | undefined)[] = []) {
  const found: Attempt[] = [];
  for (const attempt of attempts.map((attempt) => essential(attempt))) {
    if (attempt && ![...known, ...found].some((other) => isSameAttempt(attempt, other))) found.push(attempt);
  }
  return found;
}

const attemptsIn = ({ draft, solution, others = [] }: Progress) => [solution, draft, ...others];

/** Stores several records as one, judged again. No answer is dropped, and the first draft stays in the editor. */
export async function combine(course: Course, index: number, records: Progress[]) {
  const [exercise, work] = [course.data.exercises[index], course.work[index]];
  if (!exercise || !work) return;
  const attempts = distinct(records.flatMap(attemptsIn));
  let solution: Attempt | undefined;
  for (const attempt of isOnlyRecorded(course, index) ? [] : attempts) {
    const judged = await background.call("judge", [exercise, attempt]).catch(() => undefined);
    if (judged?.mark !== "right") continue;
    solution = attempt;
    break;
  }
  const draft = distinct(records.map((record) => record.draft))[0] ?? solution ?? attempts[0];
  // Another tab may have written while these were judged.
  const others = distinct([...attempts, ...attemptsIn(work.value.peek())], [draft, solution]);
  work.update({ draft, solution, others, hints: Math.max(...records.map(({ hints }) => hints)) });
}

/** Adds the answers of a file to those that are here. Each list holds titles. */
export async function importAnswers(course: Course, text: string) {
  const { answers, unmatched } = await quick.call("openAnswers", [text, course.file]);
  const report = { added: [] as string[], differing: [] as string[], unmatched };
  for (const [index, { title, attempt }] of answers.entries()) {
    const here = course.work[index]?.value.peek();
    if (!here || distinct([attempt], attemptsIn(here)).length === 0) continue;
    report[attemptsIn(here).some(Boolean) ? "differing" : "added"].push(title);
    await combine(course, index, [here, { draft: attempt, hints: 0 }]);
  }
  return report;
}

export function hasWork({ value }: Kept<Progress>) {
  return value.value.hints > 0 || attemptsIn(value.value).some(Boolean);
}

export const student = keep("student", { name: "" }, ({ name }) =>
  typeof name === "string" ? { name } : undefined,
);
