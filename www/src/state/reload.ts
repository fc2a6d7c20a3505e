// Keeps the run, the open view and the lecture through a reload of the tab.

import { batch, effect } from "@preact/signals";
import { arriving, openedLink, type Presentation, presentation, showRun, showViews } from "./links";
import { opened, source } from "./program";
import { earlierRuns, type Recording, run, scheduler } from "./run";
import { readStored, removeStored, writeStored } from "./storage";
import { screen, tab, verdictHidden } from "./view";
import { isEditorLent } from "./work";

const KEY = "presentation";
const VERSION = 1;
/** A longer run is not written out at every step. */
const LONG_RUN = 2000;
const SAVE_DELAY_MS = 500;

/** `link` is the last link that was opened, if it led to a program. */
type Kept = Presentation & { link: string; earlier?: Recording[] };

function accept(record: Record<string, unknown>) {
  const { moves, at, mode, link } = record;
  const isWhole = Array.isArray(moves) && typeof at === "number" && typeof mode === "string";
  return isWhole && typeof link === "string" ? (record as unknown as Kept) : undefined;
}

/** The link that the page held before the reload, for as long as no other has been opened. */
let restoredLink = "";

function save() {
  const lecture = screen.peek() === "lecture";
  const last = openedLink.peek();
  const link = last ? (last.program ? last.text : "") : restoredLink;
  const kept: Kept = { ...presentation(true), lecture, link, earlier: earlierRuns.peek() };
  const write = (record: Kept) => writeStored(KEY, VERSION, record, "sessionStorage");
  // If there is no room for the run, a hidden verdict must still stay hidden.
  if (
    isEditorLent() ||
    !(write(kept) || write({ ...kept, moves: [], at: 0, cycleStart: undefined, earlier: [] }))
  )
    removeStored(KEY, "sessionStorage");
}

/** Says whether the link in the address is one that was open before the reload. */
function restore() {
  const stored = readStored(KEY, VERSION, accept, "sessionStorage");
  if (stored.state !== "found") return false;
  const [visit] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
  const hasLink = location.hash.length > 1;
  // A link that the user follows again starts from its beginning.
  if (hasLink && (location.hash !== stored.value.link || visit?.type === "navigate")) return false;
  batch(() => showViews(stored.value));
  showRun(stored.value);
  earlierRuns.value = stored.value.earlier ?? [];
  restoredLink = location.hash;
  return hasLink;
}

/** `isResumed` says whether the editor holds what it held before. The result is that of `restore`. */
export function startKeepingPresentation(isResumed: boolean) {
  const isLinkOpen = isResumed && restore();
  effect(() => {
    // Until a link has been opened, what the page shows does not belong to it.
    if (arriving.value) return;
    void [source.value, opened.value, scheduler.value, tab.value, screen.value, verdictHidden.value];
    const timer = setTimeout(save, (run.value?.length ?? 0) < LONG_RUN ? 0 : SAVE_DELAY_MS);
    return () => clearTimeout(timer);
  });
  addEventListener("beforeunload", () => arriving.peek() || save());
  return isLinkOpen;
}
