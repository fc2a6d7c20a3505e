// A presentation clicker is a keyboard with four or five keys, and makers disagree about which.

import { signal } from "@preact/signals";
import { useLayoutEffect } from "preact/hooks";
import { notify } from "../../state/notices";
import { back, playing, seek, step } from "../../state/run";
import { embedded, verdictHidden } from "../../state/view";
import { resize } from "./fit";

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

/** These work unless the control that has the focus uses them. */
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
  // Not Reset, which would drop the prepared run.
  r: () => seek(0),
  f: toggleFullScreen,
  v: () => (verdictHidden.value = !verdictHidden.value),
  "+": () => resize(1),
  "=": () => resize(1),
  "-": () => resize(-1),
};

const OWNS_KEYS = "input, select, textarea, [contenteditable], [popover], [role=tree], [role=checkbox]";
const OWNS_PRESS = "button, a, summary, [role=button]";
const OWNS_SCROLL = ".slide-view";

/** A menu or a number that was set with the mouse keeps the focus, but the arrow keys stay the clicker's. */
let clicked: EventTarget | null = null;
const CHANGED_BY_ARROWS = {
  select: /^Arrow|^ $|^Enter$/,
  "[type=range]": /^Arrow/,
  "[type=number]": /^Arrow(Up|Down)/,
};

function actionFor({ key, target, ctrlKey, metaKey, altKey, shiftKey }: KeyboardEvent) {
  const within = (selector: string) => target instanceof Element && target.closest(selector) !== null;
  if (ctrlKey || metaKey || altKey) return undefined;
  if (within("dialog")) return key === "F5" ? enterFullScreen : undefined;
  if (CLICKER_ONLY[key]) return CLICKER_ONLY[key];
  const stray = Object.entries(CHANGED_BY_ARROWS).some(
    ([control, keys]) => within(control) && keys.test(key),
  );
  if (stray && target === clicked) return SHARED[key];
  if (within(OWNS_KEYS) || ([" ", "Enter"].includes(key) && within(OWNS_PRESS))) return undefined;
  if (["ArrowDown", "ArrowUp"].includes(key) && within(OWNS_SCROLL)) return undefined;
  return key === " " && shiftKey ? back : SHARED[key.length === 1 ? key.toLowerCase() : key];
}

function onKeyDown(event: KeyboardEvent) {
  if (event.key === "Tab") clicked = null;
  // While the screen is blank, any key only brings the picture back.
  const wakes = blank.value && !event.ctrlKey && !event.metaKey && !["Shift", "Alt"].includes(event.key);
  const action = wakes ? toggleBlank : actionFor(event);
  if (!action) return;
  event.preventDefault();
  event.stopPropagation();
  action();
}

function rememberClick({ target }: PointerEvent) {
  const element = target instanceof Element ? target : undefined;
  clicked = element?.closest("select, input") ?? element?.closest("label")?.control ?? null;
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
    addEventListener("pointerdown", rememberClick, options);
    return () => {
      listening.abort();
      blank.value = false;
    };
  }, []);
}
