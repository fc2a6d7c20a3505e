// A student's work on each exercise, and the way out of and into this browser.

import { type Attempt, background, type OpenedSheet, quick } from "../../engine";
import { type Kept, keep } from "./kept";

export interface Progress {
  draft?: Attempt;
  /** The last answer that was right. It is what is handed in, and no draft replaces it. */
  solution?: Attempt;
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

function acceptProgress({ draft, solution, hints }: Record<string, unknown>): Progress | undefined {
  return isAttempt(draft) && isAttempt(solution) && typeof hints === "number"
    ? { draft, solution, hints }
    : undefined;
}

function progressOn(key: string) {
  const record = records.get(key) ?? keep(`progress.${key}`, { hints: 0 }, acceptProgress);
  records.set(key, record);
  return record;
}

export function courseOf(sheet: OpenedSheet, isTrial = false): Course {
  const work = sheet.keys.map((key) =>
    isTrial ? keep(undefined, { hints: 0 }, acceptProgress) : progressOn(key),
  );
  return { ...sheet, work, isTrial };
}

/** On a sheet a prediction is only recorded: with three choices, to check it is to tell it. */
export function isOnlyRecorded(course: Course, index: number) {
  return !course.data.isLesson && course.data.exercises[index]?.goal.startsWith("predict") === true;
}

export function standing(course: Course, index: number) {
  const { draft, solution } = course.work[index]?.value.value ?? {};
  if (isOnlyRecorded(course, index)) return draft?.prediction ? "answered" : "open";
  return solution ? "solved" : draft ? "begun" : "open";
}

/** The work on a course, in the format that is handed in. */
export function answersText(course: Course, name: string) {
  const attempts = course.work.map(({ value }, index) => {
    const { draft, solution } = value.peek();
    return (isOnlyRecorded(course, index) ? draft : (solution ?? draft)) ?? {};
  });
  return quick.call("writeAnswers", [course.file, name, attempts]);
}

/** Takes in what this browser lacks, judging it afresh, and says how many answers that was. */
export async function importAnswers(course: Course, text: string) {
  const { answers } = await quick.call("openAnswers", [text, course.file]);
  let taken = 0;
  for (const [index, [, attempt]] of answers.entries()) {
    const [exercise, work] = [course.data.exercises[index], course.work[index]];
    const isEmpty = !attempt.prediction && !attempt.program;
    if (!exercise || !work || isEmpty || work.value.peek().solution) continue;
    const judged = isOnlyRecorded(course, index)
      ? undefined
      : await background.call("judge", [exercise, attempt]);
    const { draft } = work.value.peek();
    if (judged?.mark !== "right" && draft) continue;
    work.update({ draft: draft ?? attempt, solution: judged?.mark === "right" ? attempt : undefined });
    taken++;
  }
  return taken;
}

export const student = keep("student", { name: "" }, ({ name }) =>
  typeof name === "string" ? { name } : undefined,
);
