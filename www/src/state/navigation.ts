// Moving between screens and exercises, so that the browser's Back and Forward follow.

import { batch } from "@preact/signals";
import { place } from "./classroom/place";
import { openedLink } from "./links";
import { screen } from "./view";
import { forgetLink } from "./work";

function here() {
  return { screen: screen.peek(), place: place.peek() };
}

type Stop = ReturnType<typeof here>;

function show(stop: Stop) {
  batch(() => {
    screen.value = stop.screen;
    place.value = stop.place;
  });
}

/** Goes to another screen or exercise. What is not named stays as it is. */
export function goTo(changes: Partial<Stop>) {
  const [from, to] = [here(), { ...here(), ...changes }];
  if (JSON.stringify(from) === JSON.stringify(to)) return;
  // Or Back would open the link again, in place of what has been done since.
  forgetLink();
  history.replaceState(from, "");
  history.pushState(to, "");
  show(to);
}

export function startFollowingHistory() {
  addEventListener("popstate", ({ state }) => {
    const stop: Stop | null = state;
    if (!stop) return;
    // These screens show the last link that was opened, which may be of another kind by now.
    const needsLink = stop.screen === "sheet" || stop.screen === "answers";
    const isGone = needsLink && openedLink.peek()?.kind !== stop.screen;
    show(isGone ? { screen: "lessons", place: undefined } : stop);
  });
}
