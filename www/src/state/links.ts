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

/** The fragment of a link to what the playground shows now, without the `#`. */
export function linkFragment(changes: Partial<SharedProgram> = {}) {
  const { mode, moves, at, cycleStart } = recording();
  const view = tab.peek() === "timeline" ? undefined : tab.peek();
  const shown = { source: source.peek(), view, strict: strict.peek(), scheduler: scheduler.peek() };
  const program = {
    ...shown,
    mode,
    moves,
    at,
    cycleStart,
    lecture: false,
    verdictHidden: verdictHidden.peek(),
  };
  return quick.call("linkFragment", [{ ...program, ...changes }]);
}

function showShared(program: SharedProgram) {
  openProgram({ source: program.source, strict: program.strict });
  tab.value = program.view ?? "timeline";
  scheduler.value = program.scheduler;
  verdictHidden.value = program.verdictHidden;
  if (program.verdictHidden) aids.value = false;
  // Only a lecture has the button that reveals a verdict.
  if (program.lecture || program.verdictHidden) screen.value = "lecture";
}

/** Opens a link of any kind, however it was pasted, or says what is wrong with it. */
export async function openLink(text: string): Promise<boolean> {
  try {
    const link = await quick.call("openLink", [text]);
    batch(() => {
      openedLink.value = { ...link, text };
      if (link.program) showShared(link.program);
      else screen.value = link.kind;
    });
    if (link.program) {
      const { mode, moves, at, cycleStart } = link.program;
      void restoreRun({ mode, moves, at, cycleStart });
    }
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

export function startOpeningLinks() {
  addEventListener("hashchange", openAddress);
  void openAddress();
}
