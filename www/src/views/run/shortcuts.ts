import { useEffect } from "preact/hooks";
import { back, playing, reset, run, seek, step, stepThread } from "../../state/run";

const KEYS: Record<string, () => unknown> = {
  ArrowRight: step,
  ArrowLeft: back,
  Home: () => seek(0),
  End: () => seek(run.peek()?.length ?? 0),
  p: () => (playing.value = !playing.value),
  r: reset,
};

/** Where keys already mean something. */
const BUSY = "input, select, textarea, [contenteditable], dialog, [popover], [role=tree], [role=menu]";

function actionFor({ key, target, ctrlKey, metaKey, altKey, shiftKey }: KeyboardEvent) {
  // This one also works while typing.
  if (key === "Enter" && altKey) return shiftKey ? back : step;
  if (ctrlKey || metaKey || altKey) return undefined;
  const within = (selector: string) => target instanceof Element && target.closest(selector);
  // A radio button has no use for digits, so a branch can be chosen and then taken.
  if (/^\d$/.test(key) && (!within(BUSY) || within(".run [type=radio]")))
    return () => stepThread(Number(key));
  if (within(BUSY)) return undefined;
  return KEYS[key.length === 1 ? key.toLowerCase() : key];
}

export function useShortcuts() {
  useEffect(() => {
    function onKeyDown(event: KeyboardEvent) {
      const action = event.defaultPrevented ? undefined : actionFor(event);
      if (!action) return;
      event.preventDefault();
      action();
    }
    addEventListener("keydown", onKeyDown);
    return () => removeEventListener("keydown", onKeyDown);
  }, []);
}
