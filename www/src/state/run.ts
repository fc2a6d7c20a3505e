// The run of the program in the editor. The moves live here, so that a lost worker loses nothing.

import { batch, computed, effect, signal } from "@preact/signals";
import {
  Crash,
  type Mode,
  type Move,
  quick,
  type RunAction,
  type RunView,
  type SchedulerChoice,
  type ShownPart,
} from "../engine";
import { announce, notify } from "./notices";
import { features, opened, parsed, source, validSource } from "./program";
import { aids, screen } from "./view";

export interface Recording {
  mode: Mode;
  moves: Move[];
  /** How many of the moves have been taken. */
  at: number;
  /** Where the moves become a cycle that repeats for ever. */
  cycleStart?: number;
  /** The run is plain only because the verdict is hidden. */
  guidedOnReveal?: boolean;
}

const MOST_EARLIER_RUNS = 8;
const FIRST_PART: ShownPart = { firstThread: 0, arrays: [], allVariables: false };

/** The mode that the user asked for. */
export const mode = signal<Mode>("guided");

/** A mode that a goal imposes. While it is set, no other is offered. */
export const lockedMode = signal<Mode | undefined>(undefined);

/** A guided run follows the proof, which would give it away. */
export const wantedMode = computed(
  () =>
    lockedMode.value ??
    (mode.value === "guided" && !aids.value && features.value?.paper ? "plain" : mode.value),
);

export const scheduler = signal<SchedulerChoice>("roundRobin");

/** The part that is shown, where the pool or the memory is too large for one page. */
export const shownPart = signal(FIRST_PART);

/** The branch or the share that the user has chosen for each thread's next step. */
export const choices = signal<Record<number, Pick<Move, "branch" | "share">>>({});

export const playing = signal(false);

/** The user's own runs of this program that another run has replaced, the latest first. */
export const earlierRuns = signal<Recording[]>([]);

const answered = signal<{ source: string; opened: number; view: RunView; previous?: RunView } | undefined>(
  undefined,
);

/** A guided run from just before the aids went off must not be seen while the plain one is on its way. */
const shown = computed(() => {
  const view = answered.value?.view;
  const tells = view?.mode === "guided" && view.ledger && !aids.value && lockedMode.value !== "guided";
  return tells ? undefined : answered.value;
});

/** The run of the present text. */
export const run = computed(() => (shown.value?.source === source.value ? shown.value.view : undefined));

/** The same, or while the text is not a program, the last run that there was. */
export const latestRun = computed(() => shown.value?.view);

/** The run one move earlier, if that is what was shown before. */
export const previousRun = computed(() => shown.value?.previous);

let current = begin({ mode: "guided", moves: [], at: 0 });
/** The mode that a schedule replaced, which comes back with the next program. */
let displaced: Mode | undefined;
let requests = 0;
let queue: Promise<unknown> = Promise.resolve();

/** `own` is false while the moves are only a copy of something that the user can get again. */
function begin(recording: Recording, own = true) {
  return { ...recording, own, broughtBack: false, source: source.peek(), opened: opened.peek(), sent: false };
}

/** The run so far, for a link or an answer. With `whole`, also the moves beyond the cursor. */
export function recording(whole = false): Recording {
  const { moves, at, cycleStart } = current;
  const all = whole || cycleStart !== undefined;
  return {
    mode: run.peek()?.mode ?? current.mode,
    moves: moves.slice(0, all ? undefined : at),
    at,
    cycleStart,
    guidedOnReveal:
      current.mode === "plain" && mode.peek() === "guided" && !aids.peek() && !lockedMode.peek(),
  };
}

function replaceRun(stored: Recording, earlier: Recording[], own = true) {
  displaced = undefined;
  current = begin({ ...stored, moves: [...stored.moves] }, own);
  batch(() => {
    mode.value = stored.guidedOnReveal ? "guided" : stored.mode;
    earlierRuns.value = earlier.slice(0, MOST_EARLIER_RUNS);
    playing.value = false;
    shownPart.value = FIRST_PART;
    choices.value = {};
  });
  return refresh();
}

/** The present run, if replacing it would lose the user's work. */
const worthKeeping = () => (current.own && current.moves.length > 0 ? [recording(true)] : []);

/** Starts with a stored run, of a program that has just been opened. */
export function restoreRun(stored: Omit<Recording, "at"> & { at?: number }) {
  return replaceRun({ ...stored, at: stored.at ?? stored.moves.length }, []);
}

/** Goes back to one of the earlier runs. */
export function bringBack(earlier: Recording) {
  const others = earlierRuns.peek().filter((other) => other !== earlier);
  void replaceRun(earlier, [...others, ...worthKeeping()]);
  current.broughtBack = true;
}

/** The ghost steps of a run by hand cannot be worked out again, so that run itself comes back. */
export function chooseMode(chosen: Mode) {
  const byHand = earlierRuns.peek().find((earlier) => earlier.mode === "by-hand");
  const returns =
    chosen === "by-hand" && features.peek()?.paper && (current.mode === "plain" || !current.own);
  if (returns && byHand) bringBack(byHand);
  else mode.value = chosen;
}

/** Shows a schedule of real steps. One with a cycle is played from its start, and any other stands at its end. */
export async function loadRun(moves: Move[], cycleStart?: number) {
  // A schedule has no ghost steps, so an annotated run of a paper program could not follow it.
  const shownIn = features.peek()?.paper ? "plain" : mode.peek();
  const plays = cycleStart !== undefined && !matchMedia("(prefers-reduced-motion: reduce)").matches;
  const before = displaced ?? mode.peek();
  const schedule = { mode: shownIn, moves, cycleStart, at: plays ? 0 : moves.length };
  const replaced = replaceRun(schedule, [...worthKeeping(), ...earlierRuns.peek()], false);
  if (before !== shownIn) displaced = before;
  await replaced;
  playing.value = plays;
  // In one column the run stands below the verdict that offered it.
  const controls = document.querySelector(".run-controls");
  if (controls && controls.getBoundingClientRect().top > innerHeight / 2) controls.scrollIntoView();
}

/** The real step that a thread takes next. Its card shows this, and every way of stepping takes it. */
export function nextMove({ next, threads }: RunView, thread: number): Move {
  const choice = threads.find(({ id }) => id === thread)?.choice;
  const branch = choice && 0;
  const planned = next?.thread === thread && !next.ghost && !next.flush ? next : { thread, branch };
  const chosen = choices.value[thread];
  // Another thread's step may have taken the chosen branch away, by waking a sleeper for instance.
  const isGone = chosen?.branch !== undefined && chosen.branch >= (choice?.count ?? 0);
  return isGone ? planned : { ...planned, ...chosen };
}

export const step = () =>
  act(() => {
    const view = run.peek();
    const next = view?.next;
    const isChosen = next && !next.ghost && !next.flush && choices.peek()[next.thread];
    return isChosen ? { take: nextMove(view, next.thread) } : "step";
  });
export const back = () => pauseAnd(() => "back");
export const reset = () => pauseAnd(() => "reset");
export const seek = (at: number) => pauseAnd(() => ({ seek: at }));
export const take = (move: Move) => pauseAnd(() => ({ take: move }));

/** Looks for the thread only when its turn comes, since the step that forks it may still be on its way. */
export const stepThread = (thread: number) =>
  pauseAnd(() => {
    const view = run.peek();
    return view?.threads.some(({ id }) => id === thread) ? { take: nextMove(view, thread) } : "show";
  });

/** A new scheduler takes over at once, so the moves beyond the cursor go. */
export function chooseScheduler(choice: SchedulerChoice) {
  scheduler.value = choice;
  return act(() => "forgetFuture");
}

function pauseAnd(action: () => RunAction) {
  playing.value = false;
  return act(action);
}

function refresh() {
  // The wanted mode depends on the kind of program, so it is not known until the text has been parsed.
  const stays = () => current.mode === wantedMode.peek() || validSource.peek() === undefined;
  return act(() => (stays() ? "show" : { switchTo: wantedMode.peek() }));
}

/** Makes a call that reads the worker's run. A worker that has lost the run is sent it again. */
export async function readRun<T>(call: () => Promise<T | undefined>) {
  const value = (await call()) ?? (await refresh().then(call));
  if (value === undefined) throw new Error("This run is from before your edit. Fix the text, and try again.");
  return value;
}

/** Requests go one at a time, and each is made only when the one before it has been answered. */
function act(action: () => RunAction): Promise<void> {
  const asked = current;
  const done = queue.then(() => (asked === current ? send(action()) : undefined)).catch(fail);
  queue = done;
  return done;
}

async function send(action: RunAction) {
  const asked = current;
  const request = { number: ++requests, action, scheduler: scheduler.peek(), part: shownPart.peek() };
  const cached = asked.sent ? await quick.call("play", [request]) : undefined;
  const view = cached ?? (await quick.call("play", [{ ...request, stored: asked }]));
  if (!view || asked !== current) return;
  const newMode = typeof action === "object" && "switchTo" in action ? action.switchTo : undefined;
  // In a lecture, the prepared run is the first one, or one that the lecturer has gone back to.
  const isPrepared = screen.peek() === "lecture" && (earlierRuns.peek().length === 0 || asked.broughtBack);
  if (view.lostMoves && (newMode || isPrepared)) {
    earlierRuns.value = [...worthKeeping(), ...earlierRuns.peek()].slice(0, MOST_EARLIER_RUNS);
    asked.own = asked.broughtBack = false;
  }
  if (!newMode && view.changed.length > 0) asked.own = true;
  for (const [index, move] of view.changed.entries()) asked.moves[view.changedFrom + index] = move;
  asked.moves.length = view.length;
  if (newMode) [asked.mode, displaced] = [newMode, undefined];
  Object.assign(asked, { at: view.at, cycleStart: view.cycleStart, sent: true });
  show(view, action !== "show");
}

function show(view: RunView, acted: boolean) {
  const before = run.peek();
  batch(() => {
    const previous = before?.at === view.at - 1 ? before : undefined;
    answered.value = { source: current.source, opened: current.opened, view, previous };
    if (previous && view.last) {
      const { [view.last.thread]: _used, ...others } = choices.peek();
      choices.value = others;
    } else if (before?.at !== view.at) choices.value = {};
    if (view.problem || !view.next) playing.value = false;
  });
  if (acted && !playing.peek())
    announce(view.problem ?? view.last?.sentence.replaceAll("`", "") ?? "At the start.");
}

function fail(error: unknown) {
  playing.value = false;
  // Any other error says that the text is not a program, which the editor shows.
  if (error instanceof Crash)
    notify(`The step failed: ${error.message}. Your program and run are kept.`, { problem: true });
}

effect(() => {
  if (source.value === current.source && opened.value === current.opened) return;
  if (displaced) mode.value = displaced;
  displaced = undefined;
  current = begin({ mode: wantedMode.peek(), moves: [], at: 0 });
  batch(() => {
    playing.value = false;
    shownPart.value = FIRST_PART;
    if (earlierRuns.peek().length > 0) earlierRuns.value = [];
    if (Object.keys(choices.peek()).length > 0) choices.value = {};
  });
});

effect(() => {
  const [valid] = [validSource.value, opened.value, wantedMode.value, shownPart.value];
  if (valid !== undefined) void refresh();
});

// A text that was opened with an error has had no run, and must not show that of the program before it.
effect(() => {
  const isInvalid = parsed.value && !parsed.value.features;
  if (isInvalid && answered.value?.opened !== opened.value) answered.value = undefined;
});

// Other views read the run that the worker holds.
quick.onUpgrade = refresh;
