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
  if (ctrlKey || metaKey || altKey || (target instanceof Element && target.closest(BUSY))) return undefined;
  if (/^\d$/.test(key)) return () => stepThread(Number(key));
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
