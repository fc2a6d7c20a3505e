// Making and opening share links.

import { batch, signal } from "@preact/signals";
import { type OpenedLink, quick, type SharedProgram } from "../engine";
import { notify } from "./notices";
import { source, strict } from "./program";
import { recording, restoreRun, scheduler } from "./run";
import { aids, screen, tab, verdictHidden } from "./view";
import { forgetLink, openProgram } from "./work";

/** The last link that was opened, for the screen that it leads to. */
export const openedLink = signal<(OpenedLink & { text: string }) | undefined>(undefined);

/** True until the link in the address has been read, so that nothing else flashes up before it. */
export const arriving = signal(location.hash.length > 1);

/** How a program is shown: all that a link holds besides its text. */
export type Presentation = Omit<SharedProgram, "source" | "strict">;

/** With `whole`, the run also has the moves beyond the cursor. */
export function presentation(whole = false): Presentation {
  const { mode, moves, at, cycleStart, guidedOnReveal = false } = recording(whole);
  return {
    mode,
    moves,
    at,
    cycleStart,
    guidedOnReveal,
    view: tab.peek(),
    scheduler: scheduler.peek(),
    lecture: false,
    verdictHidden: verdictHidden.peek(),
  };
}

/** The fragment of a link to what the playground shows now, without the `#`. */
export function linkFragment(changes: Partial<SharedProgram> = {}) {
  const program = { source: source.peek(), strict: strict.peek(), ...presentation() };
  return quick.call("linkFragment", [{ ...program, ...changes }]);
}

export function showViews(shown: Presentation) {
  tab.value = shown.view;
  scheduler.value = shown.scheduler;
  verdictHidden.value = shown.verdictHidden;
  if (shown.verdictHidden) aids.value = false;
  // Only a lecture has the button that reveals a verdict.
  if (shown.lecture || shown.verdictHidden) screen.value = "lecture";
}

export function showRun({ mode, moves, at, cycleStart, guidedOnReveal }: Presentation) {
  void restoreRun({ mode, moves, at, cycleStart, guidedOnReveal });
}

/** Opens a link of any kind, however it was pasted, or says what is wrong with it. */
export async function openLink(text: string): Promise<boolean> {
  try {
    const link = await quick.call("openLink", [text]);
    batch(() => {
      openedLink.value = { ...link, text };
      if (link.program) {
        openProgram({ source: link.program.source, strict: link.program.strict });
        showViews(link.program);
      } else screen.value = link.kind;
    });
    if (link.program) showRun(link.program);
    return true;
  } catch (error) {
    notify((error as Error).message, { problem: true });
    return false;
  }
}

async function openAddress() {
  if (location.hash.length > 1 && !(await openLink(location.hash))) forgetLink();
  arriving.value = false;
}

/** With `isOpen`, the link in the address was opened before a reload, and is not opened again. */
export function startOpeningLinks(isOpen: boolean) {
  addEventListener("hashchange", openAddress);
  if (isOpen) arriving.value = false;
  else void openAddress();
}
