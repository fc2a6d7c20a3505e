// One exercise, open in the editor and the run pane. Until it is solved the aids are off.

import { batch, computed, effect, signal, untracked } from "@preact/signals";
import {
  type Attempt,
  background,
  type ExerciseData,
  type Judgement,
  query,
  quick,
  type Task,
} from "../../engine";
import { setMarks } from "../marks";
import { notify } from "../notices";
import { opened, parsed, readOnly, showProgram, source, strict } from "../program";
import { loadRun, lockedMode, mode, playing, recording, restoreRun, run, scheduler } from "../run";
import { refusals } from "../verdict";
import { aids, goal, screen, tab } from "../view";
import { borrowEditor } from "../work";
import type { Kept } from "./kept";
import { distinct, isSameAttempt, type Progress } from "./progress";

export type Session = ReturnType<typeof makeSession>;

export function makeSession(
  exercise: ExerciseData,
  task: Task,
  work: Kept<Progress>,
  isOnlyRecorded: boolean,
) {
  const isPrediction = task.choices.length > 0;
  /** Undefined while the exercise is as it was given. */
  const attempt = signal(work.value.peek().draft);
  const solved = signal(!isOnlyRecorded && work.value.peek().solution !== undefined);
  /** Whether the present attempt is the right one. `solved` stays on while the student tries others. */
  const isRight = computed(() => solved.value && isSameAttempt(attempt.value, work.value.value.solution));
  /** The attempt for which Check was pressed. */
  const checked = signal<{ attempt?: Attempt } | undefined>(undefined);
  const isChecked = computed(() => checked.value !== undefined && checked.value.attempt === attempt.value);
  // Work is judged as it is done, so that success needs no button. What is wrong is shown only after Check.
  const judged = query(background, "judge", () => {
    if (isPrediction && !isChecked.value) return undefined;
    return [exercise, attempt.value ?? (task.editsProgram ? { program: exercise.program } : {})];
  });
  /** What Check says of the present attempt, once it has been pressed. */
  const feedback = computed(() => (isChecked.value ? judged.value : undefined));
  const marks = query(quick, "editMarks", () => (exercise.goal === "repair" ? [source.value] : undefined));
  /** The value of `opened` while the editor holds this exercise, and not something that a link put there. */
  let mine = -1;
  const isShown = signal(false);
  /** The last judgement in which the tests ran, which stays in sight while the student works on it. */
  const tested = signal<{ attempt?: Attempt; judgement: Judgement } | undefined>(undefined);
  /** The test whose run is shown. The editor then holds the student's code together with that test. */
  const shownTest = signal<number | undefined>(undefined);

  function change(next: Attempt | undefined) {
    if (JSON.stringify(next) === JSON.stringify(attempt.peek())) return;
    attempt.value = next;
    work.update({ draft: next });
  }

  async function show(shown: Attempt | undefined) {
    batch(() => {
      isShown.value = false;
      shownTest.value = undefined;
      readOnly.value = !task.editsProgram;
      attempt.value = shown;
      showProgram((task.editsProgram && shown?.program) || exercise.program);
    });
    const turn = opened.peek();
    mine = turn;
    await restoreRun({ mode: task.runMode ?? lockedMode.peek() ?? "guided", moves: shown?.moves ?? [] });
    if (turn === mine) isShown.value = true;
  }

  function showTest(index: number) {
    const [result, program] = tested.peek()?.judgement.tests[index] ?? [];
    if (!result || !program) return;
    batch(() => {
      isShown.value = false;
      shownTest.value = index;
      readOnly.value = true;
      showProgram(program);
    });
    mine = opened.peek();
    void loadRun(result.moves, result.cycleStart);
  }

  const isEditing = () => task.editsProgram && shownTest.peek() === undefined;

  function switchTo(next: Attempt | undefined) {
    change(next);
    if (isEditing()) source.value = next?.program ?? exercise.program;
    else void show(next);
  }

  function followUser() {
    if (!isShown.value || opened.value !== mine) return;
    if (task.editsProgram) {
      const program = source.value;
      untracked(() => change(program === exercise.program ? undefined : { program }));
    } else if (task.runMode && run.value) {
      const { moves, at } = recording();
      untracked(() => change(at === 0 ? undefined : { moves: moves.slice(0, at) }));
    }
  }

  function noticeSuccess() {
    if (judged.value.value?.mark !== "right") return;
    untracked(() => {
      if (!solved.value) playing.value = false;
      solved.value = true;
      const { others = [] } = work.value.peek();
      work.update({ solution: attempt.value, others: distinct(others, [attempt.value]) });
    });
  }

  function keepTestResults() {
    const judgement = judged.value.value;
    if (!judgement?.tests.length || !(isChecked.value || judgement.mark === "right")) return;
    tested.value = { attempt: attempt.peek(), judgement };
  }

  function followOtherTabs() {
    let seen = work.arrivals.peek();
    return effect(() => {
      if (work.arrivals.value === seen) return;
      seen = work.arrivals.value;
      untracked(() => {
        const { draft } = work.value.value;
        if (opened.value !== mine || JSON.stringify(draft) === JSON.stringify(attempt.value)) return;
        if (!isEditing()) return void show(draft);
        // As an edit, which Undo takes back.
        attempt.value = draft;
        source.value = draft?.program ?? exercise.program;
      });
    });
  }

  /** Takes over the editor and the run. The function that it returns gives them back. */
  function start() {
    const before = { mode: mode.peek(), scheduler: scheduler.peek(), tab: tab.peek() };
    const giveBack = borrowEditor();
    batch(() => {
      aids.value = solved.peek();
      goal.value = exercise.goal;
      strict.value = ["outline", "write"].includes(exercise.goal);
      lockedMode.value =
        task.runMode ?? (["outline", "signals", "write"].includes(exercise.goal) ? undefined : "plain");
      scheduler.value = "roundRobin";
      tab.value = undefined;
      void show(attempt.peek());
    });
    const stops = [
      effect(followUser),
      effect(noticeSuccess),
      effect(keepTestResults),
      effect(() => {
        const isOfThisText = shownTest.value === undefined && opened.value === mine;
        refusals.value = (isOfThisText && feedback.value?.value?.diagnostics) || [];
      }),
      followOtherTabs(),
      solved.subscribe((isSolved) => (aids.value = isSolved)),
      effect(() =>
        setMarks(
          "exercise",
          source.peek(),
          (marks.value.value ?? []).map((range) => ({ kind: "focus", ...range })),
        ),
      ),
    ];
    return () => {
      for (const stop of stops) stop();
      batch(() => {
        if (opened.peek() === mine)
          [mode.value, scheduler.value, tab.value] = [before.mode, before.scheduler, before.tab];
        mine = -1;
        giveBack();
        setMarks("exercise", "", []);
        lockedMode.value = undefined;
        goal.value = undefined;
        refusals.value = [];
        // A lecture's link may just have hidden its verdict.
        if (screen.peek() !== "lecture") aids.value = true;
      });
    };
  }

  return {
    exercise,
    task,
    work,
    isOnlyRecorded,
    attempt,
    solved,
    isRight,
    start,
    tested,
    shownTest,
    showTest,
    showCode: () => void show(attempt.peek()),
    feedback,
    /** The parser's problems. Of an unknown name, the judge knows better what this exercise allows. */
    mistakes: computed(() =>
      (parsed.value?.diagnostics ?? []).map((own) => {
        const same = judged.value.value?.diagnostics.find(({ range }) => range.from === own.range.from);
        return own.code === "undeclared" && same && `${same.hints}` !== `${own.hints}` ? same : own;
      }),
    ),
    check: () => (checked.value = { attempt: attempt.peek() }),
    predict: (prediction: string) => change({ prediction }),
    /** A solution that was found is kept. */
    startAgain() {
      const [before, wasRight] = [attempt.peek(), isRight.peek()];
      // It may be pressed after the student has left the exercise.
      const undo = () => (mine === opened.peek() ? switchTo(before) : work.update({ draft: before }));
      if (before?.program && !wasRight)
        notify(`Your changes to “${exercise.title}” were removed.`, { action: { label: "Undo", run: undo } });
      batch(() => {
        solved.value = false;
        checked.value = undefined;
        tested.value = undefined;
        switchTo(undefined);
      });
    },
    showSolution: () => switchTo(work.value.peek().solution),
    /** The present answer becomes the last of the others. */
    showOther() {
      const { solution, others: [next, ...rest] = [] } = work.value.peek();
      batch(() => {
        work.update({ others: distinct([...rest, attempt.peek()], [solution]) });
        switchTo(next);
      });
    },
  };
}
