// A presentation clicker is a keyboard with four or five keys, and makers disagree about which.

import { signal } from "@preact/signals";
import { useLayoutEffect } from "preact/hooks";
import { notify } from "../../state/notices";
import { back, playing, step } from "../../state/run";
import { embedded, verdictHidden } from "../../state/view";
import { resize } from "./size";

export const blank = signal(false);

export function toggleFullScreen() {
  if (document.fullscreenElement) void document.exitFullscreen();
  else enterFullScreen();
}

function enterFullScreen() {
  const refused = () => notify("This browser would not go full screen.");
  if (document.fullscreenEnabled) document.documentElement.requestFullscreen().catch(refused);
  else refused();
}

function next() {
  playing.value = false;
  return step();
}

const toggleBlank = () => (blank.value = !blank.value && !embedded);

/** These work even while the editor or a control has the focus. */
const CLICKER_ONLY: Record<string, () => unknown> = {
  PageDown: next,
  PageUp: back,
  MediaTrackNext: next,
  MediaTrackPrevious: back,
  // A clicker's start button, which would otherwise reload the page. Its stop button sends Escape.
  F5: enterFullScreen,
};

/** These give way to whatever has the focus. */
const SHARED: Record<string, () => unknown> = {
  ArrowRight: next,
  ArrowDown: next,
  " ": next,
  Enter: next,
  ArrowLeft: back,
  ArrowUp: back,
  Backspace: back,
  ".": toggleBlank,
  b: toggleBlank,
  f: toggleFullScreen,
  v: () => (verdictHidden.value = !verdictHidden.value),
  "+": () => resize(1),
  "=": () => resize(1),
  "-": () => resize(-1),
};

const OWNS_KEYS = "input, select, textarea, [contenteditable], [popover], [role=tree], [role=checkbox]";
const OWNS_PRESS = "button, a, summary, [role=button]";
const OWNS_SCROLL = ".slide-view";

function actionFor({ key, target, ctrlKey, metaKey, altKey, shiftKey }: KeyboardEvent) {
  const within = (selector: string) => target instanceof Element && target.closest(selector) !== null;
  if (ctrlKey || metaKey || altKey) return undefined;
  if (within("dialog")) return key === "F5" ? enterFullScreen : undefined;
  if (CLICKER_ONLY[key]) return CLICKER_ONLY[key];
  if (within(OWNS_KEYS) || ([" ", "Enter"].includes(key) && within(OWNS_PRESS))) return undefined;
  if (["ArrowDown", "ArrowUp"].includes(key) && within(OWNS_SCROLL)) return undefined;
  return key === " " && shiftKey ? back : SHARED[key.length === 1 ? key.toLowerCase() : key];
}

function onKeyDown(event: KeyboardEvent) {
  const action = actionFor(event);
  if (!action) return;
  event.preventDefault();
  event.stopPropagation();
  // The first press after blanking only brings the picture back.
  if (blank.value) blank.value = false;
  else action();
}

/** After a click with the mouse, the clicker's next key would go to what was clicked. */
function dropFocus({ detail }: MouseEvent) {
  if (detail === 0) return;
  setTimeout(() => {
    const focused = document.activeElement;
    const keeps =
      "dialog, [popover], [aria-expanded=true], [contenteditable], select, textarea, input:not([type=radio], [type=checkbox])";
    if (focused instanceof HTMLElement && !focused.closest(keeps)) focused.blur();
  });
}

export function useClicker() {
  useLayoutEffect(() => {
    const listening = new AbortController();
    const options = { capture: true, signal: listening.signal };
    addEventListener("keydown", onKeyDown, options);
    addEventListener("click", dropFocus, options);
    return () => {
      listening.abort();
      blank.value = false;
    };
  }, []);
}
