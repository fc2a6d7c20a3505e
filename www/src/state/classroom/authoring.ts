// The sheet that is being written.

import { background, type ExerciseData, quick, type SheetData, type TestData } from "../../engine";
import { notify } from "../notices";
import { source } from "../program";
import { keep } from "./kept";

/** It keeps the author's whole program. What gives the answer away is left out of the students' copy only. */
export type DraftExercise = ExerciseData & {
  hidesProof?: boolean;
  /** An answer that the author tries. No file or link has a place for it. */
  solution?: string;
};

interface Draft extends SheetData {
  exercises: DraftExercise[];
  /** The number in the title of the last new sheet. */
  number?: number;
}

const BLANK: Draft = { isLesson: false, title: "Problem sheet 1", text: "", exercises: [] };

/** Each kind of goal by its name in a file. */
export const GOALS = {
  predict: "Predict the verdict",
  "predict proof": "Predict whether a proof is accepted",
  "run exits": "Schedule a run that exits",
  "run faults": "Schedule a run that faults",
  "run loops fairly": "Schedule a fair cycle",
  "run loops unfairly": "Schedule an unfair cycle",
  "ghost steps": "Make the ghost steps by hand",
  outline: "Complete an outline",
  signals: "Annotate with signals",
  repair: "Repair the marked lines",
  implement: "Write procedures that pass tests",
  write: "Write a program and its proof",
};

const areTexts = (values: unknown) =>
  Array.isArray(values) && values.every((value) => typeof value === "string");

function acceptSheet({ isLesson, title, text, exercises, number }: Record<string, unknown>) {
  const isExercise = (exercise?: ExerciseData) =>
    exercise &&
    [
      [exercise.title, exercise.goal, exercise.text, exercise.program, exercise.takeaway],
      exercise.hints,
      exercise.mayWrite,
    ].every(areTexts);
  const isWhole = areTexts([title, text]) && Array.isArray(exercises) && exercises.every(isExercise);
  return isWhole
    ? ({ isLesson: isLesson === true, title, text, exercises, number: Number(number) || 1 } as Draft)
    : undefined;
}

export const draft = keep("authoring", BLANK, acceptSheet);

const exercises = () => draft.value.peek().exercises;

/** Makes a change that loses something, and offers to undo it. */
function replace(changes: Partial<Draft>, report: string) {
  const before = draft.value.peek();
  draft.update(changes);
  if (before.exercises.length > 0)
    notify(report, { action: { label: "Undo", run: () => draft.update(before) } });
}

/** Each new sheet gets a new title: “Week 3” is followed by “Week 4”. */
export function startNewSheet() {
  const { title, number: last = 1 } = draft.value.peek();
  const [, words = "Problem sheet ", digits = "0"] = title.match(/^(\D*)(\d{1,3})\b/) ?? [];
  const number = Math.max(last, Number(digits)) + 1;
  replace({ ...BLANK, title: `${words}${number}`, number }, "A new sheet was started.");
}

/** Gives the warnings about the file. */
export async function editSheet(text: string) {
  const { data, warnings } = await quick.call("openSheet", [text]);
  replace(data, "It replaced the sheet that you were writing.");
  return warnings;
}

export function editExercise(index: number, changes: Partial<DraftExercise>) {
  draft.update({
    exercises: exercises().map((exercise, at) => (at === index ? { ...exercise, ...changes } : exercise)),
  });
}

export function removeExercise(index: number) {
  replace({ exercises: exercises().filter((_, at) => at !== index) }, "The exercise was removed.");
}

export function removeTest(index: number, test: number) {
  const without = (exercise: DraftExercise, at: number) =>
    at === index ? { ...exercise, tests: exercise.tests?.filter((_, other) => other !== test) } : exercise;
  replace({ exercises: exercises().map(without) }, "The test was removed.");
}

export function moveUp(index: number) {
  const moved = [...exercises()];
  moved.splice(index - 1, 0, ...moved.splice(index, 1));
  draft.update({ exercises: moved });
}

export function newTest(number: number, program = ""): TestData {
  return { title: `Test ${number}`, text: "", points: "1", property: "", program };
}

/** Where students write all the code, the editor's program becomes the model solution. */
async function partsOf(program: string, goal: string): Promise<Partial<DraftExercise>> {
  if (goal === "write") return { program: "", solution: program };
  const [starter, test] = goal === "implement" ? await quick.call("splitSolution", [program]) : [];
  return starter ? { program: starter, tests: [newTest(1, test)], solution: program } : {};
}

export async function addFromEditor(goal: string) {
  const program = source.peek();
  const parts = await partsOf(program, goal);
  let number = exercises().length + 1;
  while (exercises().some(({ title }) => title === `Exercise ${number}`)) number++;
  const blank = { text: "", hints: [], takeaway: "", mayWrite: [], hidesProof: true };
  const added = { ...blank, title: `Exercise ${number}`, goal, program, ...parts };
  draft.update({ exercises: [...exercises(), added] });
}

/** Changes whenever an answer may be judged differently. */
export function judgedParts({ title, text, hints, takeaway, solution, ...judged }: DraftExercise) {
  return JSON.stringify(judged);
}

/** Judges the author's own answer against the students' copy. */
export async function judgeSolution(exercise: DraftExercise, abandoned: AbortSignal) {
  const { program } = await review(exercise, abandoned);
  return background.call("judge", [{ ...exercise, program }, { program: exercise.solution }], abandoned);
}

export function review(exercise: DraftExercise, abandoned?: AbortSignal) {
  return background.call("reviewExercise", [exercise, exercise.hidesProof === true], abandoned);
}

/** The sheet as students will read it, and the first reason why it cannot be given to them yet. */
export async function studentsCopy() {
  const data = draft.value.peek();
  const reviewed: ExerciseData[] = [];
  let problem: string | undefined;
  for (const exercise of data.exercises) {
    const found = await review(exercise);
    reviewed.push({ ...exercise, program: found.program });
    if (found.problem) problem ??= `${exercise.title}: ${found.problem}`;
  }
  return { sheet: await quick.call("writeSheet", [{ ...data, exercises: reviewed }]), problem };
}

/** It fails if any exercise is solved already or cannot be solved. */
export async function finishedSheet() {
  const { sheet, problem } = await studentsCopy();
  if (problem) throw new Error(problem);
  return sheet;
}
