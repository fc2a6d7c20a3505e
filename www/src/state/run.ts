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
  type Share,
} from "../engine";
import { announce, notify } from "./notices";
import { features, opened, source, validSource } from "./program";
import { aids } from "./view";

interface Recording {
  mode: Mode;
  moves: Move[];
  /** How many of the moves have been taken. */
  at: number;
  /** Where the moves become a cycle that repeats for ever. */
  cycleStart?: number;
}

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

/** The least thread ID on show, where the pool is too large for one page. */
export const firstThread = signal(0);

/** In a run by hand, what each thread at a fork is about to give its child. */
export const shares = signal<Record<number, Share>>({});

export const playing = signal(false);

const answered = signal<{ source: string; view: RunView; previous?: RunView } | undefined>(undefined);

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
/** The mode that a schedule displaced, which comes back with the next program. */
let displaced: Mode | undefined;
let requests = 0;
let queue: Promise<unknown> = Promise.resolve();

function begin(recording: Recording) {
  return { ...recording, source: source.peek(), opened: opened.peek(), sent: false };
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
  };
}

/** Puts a stored run in place of the present one. */
export function restoreRun(stored: Omit<Recording, "at"> & { at?: number }) {
  displaced = undefined;
  current = begin({ ...stored, moves: [...stored.moves], at: stored.at ?? stored.moves.length });
  batch(() => {
    mode.value = stored.mode;
    playing.value = false;
    firstThread.value = 0;
    shares.value = {};
  });
  return refresh();
}

/** Shows a schedule of real steps. A stem with a cycle is played from its start, and any other stands at its end. */
export async function loadRun(moves: Move[], cycleStart?: number) {
  // A schedule has no ghost steps, so an annotated run of a paper program could not follow it.
  const shownIn = features.peek()?.paper ? "plain" : mode.peek();
  const plays = cycleStart !== undefined && !matchMedia("(prefers-reduced-motion: reduce)").matches;
  const before = displaced ?? mode.peek();
  const restored = restoreRun({ mode: shownIn, moves, cycleStart, at: plays ? 0 : moves.length });
  if (before !== shownIn) displaced = before;
  await restored;
  playing.value = plays;
  // In one column the run stands below the verdict that offered it.
  const controls = document.querySelector(".run-controls");
  if (controls && controls.getBoundingClientRect().top > innerHeight / 2) controls.scrollIntoView();
}

export const step = () => act(() => ({ step: shareOf(run.peek()?.nextThread) }));
export const back = () => pauseAnd(() => "back");
export const reset = () => pauseAnd(() => "reset");
export const seek = (at: number) => pauseAnd(() => ({ seek: at }));
export const take = (move: Move) => pauseAnd(() => ({ take: { share: shareOf(move.thread), ...move } }));

/** Looks for the thread only when its turn comes, since the step that forks it may still be on its way. */
export const stepThread = (thread: number) =>
  pauseAnd(() => {
    const found = run.peek()?.threads.find(({ id }) => id === thread);
    return found ? { take: { thread, share: shareOf(thread), branch: found.branches && 0 } } : "show";
  });

/** A new scheduler takes over at once, so the moves beyond the cursor go. */
export function chooseScheduler(choice: SchedulerChoice) {
  scheduler.value = choice;
  return act(() => "forgetFuture");
}

function shareOf(thread: number | undefined) {
  return (thread === undefined ? undefined : shares.peek()[thread]) ?? { obligations: 0, credits: 0 };
}

function pauseAnd(action: () => RunAction) {
  playing.value = false;
  return act(action);
}

function refresh() {
  return act(() => (current.mode === wantedMode.peek() ? "show" : { switchTo: wantedMode.peek() }));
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
  const request = {
    number: ++requests,
    action,
    scheduler: scheduler.peek(),
    firstThread: firstThread.peek(),
  };
  const cached = asked.sent ? await quick.call("play", [request]) : undefined;
  const view = cached ?? (await quick.call("play", [{ ...request, stored: asked }]));
  if (!view || asked !== current) return;
  for (const [index, move] of view.changed.entries()) asked.moves[view.changedFrom + index] = move;
  asked.moves.length = view.length;
  if (typeof action === "object" && "switchTo" in action) {
    asked.mode = action.switchTo;
    displaced = undefined;
  }
  Object.assign(asked, { at: view.at, cycleStart: view.cycleStart, sent: true });
  show(view, action !== "show");
}

function show(view: RunView, acted: boolean) {
  const before = run.peek();
  batch(() => {
    answered.value = {
      source: current.source,
      view,
      previous: before?.at === view.at - 1 ? before : undefined,
    };
    const moved = before?.at !== view.at;
    if (moved && before && view.last && view.at === before.at + 1) {
      const { [view.last.thread]: _spent, ...others } = shares.peek();
      shares.value = others;
    } else if (moved) shares.value = {};
    if (view.problem || view.nextThread === undefined) playing.value = false;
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
    firstThread.value = 0;
    if (Object.keys(shares.peek()).length > 0) shares.value = {};
  });
});

effect(() => {
  const [valid] = [validSource.value, opened.value, wantedMode.value, firstThread.value];
  if (valid !== undefined) void refresh();
});

// Other views read the run that the worker holds.
quick.onUpgrade = refresh;
