// The sheet that is being written.

import { background, type ExerciseData, quick, type SheetData } from "../../engine";
import { notify } from "../notices";
import { source } from "../program";
import { keep } from "./kept";

const BLANK: SheetData = { isLesson: false, title: "Problem sheet 1", text: "", exercises: [] };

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
};

const areTexts = (values: unknown) =>
  Array.isArray(values) && values.every((value) => typeof value === "string");

function acceptSheet({ isLesson, title, text, exercises }: Record<string, unknown>) {
  const isExercise = (exercise?: ExerciseData) =>
    exercise &&
    [
      [exercise.title, exercise.goal, exercise.text, exercise.program, exercise.takeaway],
      exercise.hints,
      exercise.mayWrite,
    ].every(areTexts);
  const isWhole = areTexts([title, text]) && Array.isArray(exercises) && exercises.every(isExercise);
  return isWhole ? ({ isLesson: isLesson === true, title, text, exercises } as SheetData) : undefined;
}

export const draft = keep("authoring", BLANK, acceptSheet);

const exercises = () => draft.value.peek().exercises;

/** Makes a change that loses something, and offers to take it back. */
function replace(changes: Partial<SheetData>, report: string) {
  const before = draft.value.peek();
  draft.update(changes);
  if (before.exercises.length > 0)
    notify(report, { action: { label: "Undo", run: () => draft.update(before) } });
}

export const startNewSheet = () => replace(BLANK, "The sheet was cleared.");

export async function editSheet(text: string) {
  replace(
    (await quick.call("openSheet", [text])).data,
    "It took the place of the sheet that you were writing.",
  );
}

export function editExercise(index: number, changes: Partial<ExerciseData>) {
  draft.update({
    exercises: exercises().map((exercise, at) => (at === index ? { ...exercise, ...changes } : exercise)),
  });
}

export function removeExercise(index: number) {
  replace({ exercises: exercises().filter((_, at) => at !== index) }, "The exercise was removed.");
}

export function moveUp(index: number) {
  const moved = [...exercises()];
  moved.splice(index - 1, 0, ...moved.splice(index, 1));
  draft.update({ exercises: moved });
}

async function withoutSolution(program: string, goal: string) {
  const bare = await background.call("withoutSolution", [program, goal]);
  const squeezed = (text: string) => text.replace(/\s/g, "");
  if (squeezed(bare) !== squeezed(program))
    notify("What would give the answer away was left out of the program.");
  return bare;
}

export async function addFromEditor(goal: string) {
  const program = await withoutSolution(source.peek(), goal);
  let number = exercises().length + 1;
  while (exercises().some(({ title }) => title === `Exercise ${number}`)) number++;
  const added = {
    title: `Exercise ${number}`,
    goal,
    text: "",
    program,
    hints: [],
    takeaway: "",
    mayWrite: [],
  };
  draft.update({ exercises: [...exercises(), added] });
}

export async function changeGoal(index: number, goal: string) {
  editExercise(index, { goal });
  const before = exercises()[index]?.program ?? "";
  const program = await withoutSolution(before, goal);
  if (exercises()[index]?.program === before) editExercise(index, { program });
}

/** The sheet as students will read it. It fails if any exercise is solved already or cannot be. */
export async function finishedSheet() {
  const data = draft.value.peek();
  for (const exercise of data.exercises) {
    await background.call("reviewExercise", [exercise]).catch((error: Error) => {
      throw new Error(`${exercise.title}: ${error.message}`);
    });
  }
  return quick.call("writeSheet", [data]);
}
