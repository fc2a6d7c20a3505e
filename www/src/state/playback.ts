// Play: stepping on a timer.

import { effect, signal } from "@preact/signals";
import { playing, run, step } from "./run";

/** Steps in a second. */
export const speed = signal(2);

/** By hand, a fork with something to share waits for the user. */
function awaitsChoice() {
  const view = run.peek();
  const ghost = view?.threads.find(({ id }) => id === view.next?.thread)?.ghost;
  const undecided = view?.mode === "by-hand" && view.at === view.length && ghost?.atFork;
  return undecided && ghost.held.obligations + ghost.held.credits > 0;
}

effect(() => {
  if (!playing.value) return;
  const pause = 1000 / speed.value;
  let stopped = false;
  let timer = setTimeout(tick, Math.min(pause, 250));
  async function tick() {
    await step();
    if (awaitsChoice()) playing.value = false;
    if (!stopped) timer = setTimeout(tick, pause);
  }
  return () => {
    stopped = true;
    clearTimeout(timer);
  };
});
