// Fits a slide to what it shows, because nobody scrolls with a clicker in their hand.
// It tries each arrangement of the parts, and makes the type smaller only if none has room for them all.

import { effect, signal } from "@preact/signals";
import type { RefObject } from "preact";
import { useLayoutEffect } from "preact/hooks";
import { source } from "../../state/program";
import { wantedMode } from "../../state/run";
import { verdict } from "../../state/verdict";
import { tab } from "../../state/view";

/** A window of this size has just enough room at the ordinary size of type. */
const [WIDTH, HEIGHT] = [880, 580];
/** Below this width the parts stand in one column, and the page scrolls. */
const SIDE_BY_SIDE = 600;
/** The type is never smaller than this scale, or than this share of the scale that suits the window. */
const [LEAST_SCALE, LEAST_SHARE] = [0.8, 0.55];
/** The program's type, in rem. It takes the largest that fits. */
const PROGRAM_SIZES = [0.875, 1, 1.125, 1.3, 1.5];
const PARTS = ".cm-scroller, .slide-run, .pool, .slide-view, .slide-notes, .verdict";
const SETTLE_MS = 200;

/** The program's share of the width, and the columns that hold the notes and the verdict. */
const ARRANGEMENTS = [44, 36, 52, 30].flatMap((width) =>
  ["left left", "right left", "left right", "right right"].map((sides) => ({ width, sides })),
);
type Arrangement = (typeof ARRANGEMENTS)[number];

const STEP = 1.1;
const [FEWEST_STEPS, MOST_STEPS] = [-4, 7];
const steps = signal(0);

/** Makes the type larger or smaller for the room. What then does not fit follows the run. */
export function resize(by: number) {
  steps.value = Math.max(FEWEST_STEPS, Math.min(steps.value + by, MOST_STEPS));
}

const setScale = (scale: number) => document.documentElement.style.setProperty("--scale", scale.toFixed(3));

function largeScale() {
  // A phone is held close, and has no room to spare.
  return Math.max(innerWidth < 720 ? 1 : 1.125, Math.min(innerWidth / WIDTH, innerHeight / HEIGHT));
}

class Fitter {
  private scale = 1;
  private arrangement = ARRANGEMENTS[0] as Arrangement;
  /** What did not fit after the last search, in pixels. */
  private leftOver = 0;

  constructor(
    private readonly slide: HTMLElement,
    private readonly fullScale: () => number,
  ) {}

  /** Starts from the largest type. */
  restart() {
    this.scale = this.fullScale();
    this.arrangement = ARRANGEMENTS[0] as Arrangement;
    this.search();
  }

  /** During a run the type only ever shrinks, so that the slide does not change at each step. */
  keepUp() {
    // A search is slow, so once something does not fit, it waits until much more does not.
    if (this.overflow() > 3 * this.leftOver) this.search();
  }

  /** How many pixels the parts have out of sight. */
  private overflow(parts = PARTS) {
    const hidden = [this.slide, ...this.slide.querySelectorAll(parts)].map(
      (part) => part.scrollHeight - part.clientHeight + part.scrollWidth - part.clientWidth,
    );
    return hidden.reduce((sum, pixels) => (pixels > 1 ? sum + pixels : sum), 0);
  }

  private arrange({ width, sides }: Arrangement) {
    this.slide.style.setProperty("--program-width", `${width}%`);
    this.slide.dataset.sides = sides;
  }

  private sizeProgram(rem: number | undefined) {
    this.slide.style.setProperty("--program-size", `${rem}rem`);
  }

  /** The first arrangement that fits, or else the one that comes closest. */
  private best() {
    let best = { arrangement: this.arrangement, overflow: Number.POSITIVE_INFINITY };
    for (const arrangement of new Set([this.arrangement, ...ARRANGEMENTS])) {
      this.arrange(arrangement);
      const overflow = this.overflow();
      if (overflow < best.overflow) best = { arrangement, overflow };
      if (overflow === 0) break;
    }
    return best;
  }

  private search() {
    if (innerWidth >= SIDE_BY_SIDE) {
      const least = Math.max(LEAST_SCALE, LEAST_SHARE * this.fullScale());
      this.sizeProgram(PROGRAM_SIZES[0]);
      for (;;) {
        setScale(this.scale);
        const { arrangement, overflow } = this.best();
        this.arrangement = arrangement;
        if (overflow === 0 || this.scale <= least) break;
        // Smaller type saves room in both directions.
        const needed = Math.sqrt(innerHeight / (innerHeight + overflow));
        this.scale = Math.max(least, this.scale * Math.min(needed, 0.96));
      }
      this.arrange(this.arrangement);
      const fits = (rem: number) => {
        this.sizeProgram(rem);
        return this.overflow(".cm-scroller") === 0 && (rem <= 1 || !this.wrapsLines());
      };
      this.sizeProgram(PROGRAM_SIZES.findLast(fits) ?? PROGRAM_SIZES[0]);
    }
    setScale(this.scale * STEP ** steps.peek());
    this.leftOver = this.overflow();
  }

  /** Whether more than a few of the program's lines are broken. */
  private wrapsLines() {
    const heights = [...this.slide.querySelectorAll(".cm-line")].map((line) => line.clientHeight);
    const single = Math.min(...heights);
    return heights.filter((height) => height > 1.5 * single).length > heights.length / 4;
  }
}

/** With `large`, the type grows with the window. */
export function useFit(slide: RefObject<HTMLElement | null>, large: boolean, options: boolean) {
  useLayoutEffect(() => {
    const element = slide.current;
    if (!element) return;
    const fitter = new Fitter(element, large ? largeScale : () => 1);
    const restart = () => fitter.restart();
    let [frame, timer] = [0, 0];
    const observer = new MutationObserver(() => {
      cancelAnimationFrame(frame);
      frame = requestAnimationFrame(() => fitter.keepUp());
    });
    observer.observe(element, { childList: true, characterData: true, subtree: true });
    addEventListener("resize", restart);
    const stops = [
      steps.subscribe(restart),
      effect(() => {
        // After these there may be room to spare, once the new contents have arrived.
        void [source.value, tab.value, wantedMode.value, verdict.value?.summary];
        element.ariaBusy = "true";
        clearTimeout(timer);
        timer = window.setTimeout(() => {
          restart();
          element.ariaBusy = null;
        }, SETTLE_MS);
      }),
    ];
    return () => {
      for (const stop of stops) stop();
      observer.disconnect();
      cancelAnimationFrame(frame);
      clearTimeout(timer);
      removeEventListener("resize", restart);
      document.documentElement.style.removeProperty("--scale");
    };
  }, [slide, large, options]);
}
