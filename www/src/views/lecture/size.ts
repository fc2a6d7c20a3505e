// Type that grows with the window, and that the lecturer can make larger or smaller for the room.

import { effect, signal } from "@preact/signals";
import { useLayoutEffect } from "preact/hooks";

const STEP = 1.1;
const [FEWEST, MOST] = [-4, 7];
/** A window of this size has just enough room at the ordinary size of type. */
const [WIDTH, HEIGHT] = [880, 580];
const LEAST_SCALE = 1.125;

const steps = signal(0);

export function resize(by: number) {
  steps.value = Math.max(FEWEST, Math.min(steps.value + by, MOST));
}

export function useLargeType() {
  useLayoutEffect(() => {
    const { style } = document.documentElement;
    const fit = () => {
      // A phone is held close, and has no room to spare.
      const least = innerWidth < 720 ? 1 : LEAST_SCALE;
      const scale = Math.max(least, Math.min(innerWidth / WIDTH, innerHeight / HEIGHT));
      style.setProperty("--scale", (scale * STEP ** steps.value).toFixed(3));
    };
    const stop = effect(fit);
    addEventListener("resize", fit);
    return () => {
      stop();
      removeEventListener("resize", fit);
      style.removeProperty("--scale");
    };
  }, []);
}
