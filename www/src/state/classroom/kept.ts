// Values that the browser keeps. Tabs follow each other's changes, so no tab overwrites another's work.

import { type ReadonlySignal, signal } from "@preact/signals";
import { notify } from "../notices";
import { readStored, removeStored, writeStored } from "../storage";

const VERSION = 1;

export interface Kept<T> {
  value: ReadonlySignal<T>;
  /** Counts the changes that came from other tabs. */
  arrivals: ReadonlySignal<number>;
  /** Whether the last change could not be stored. */
  isUnsaved: ReadonlySignal<boolean>;
  update(changes: Partial<T>): void;
  forget(): void;
}

/** Whether there is work that would be lost with this tab. */
export const unkept = signal(false);

/** Without a key it lasts only as long as the page. `accept` gives undefined for a damaged record. */
export function keep<T extends object>(
  key: string | undefined,
  initial: T,
  accept: (record: Record<string, unknown>) => T | undefined,
  area: "localStorage" | "sessionStorage" = "localStorage",
): Kept<T> {
  const [value, arrivals, isUnsaved] = [signal(initial), signal(0), signal(false)];
  let isNewer = false;

  function load() {
    if (!key) return;
    const stored = readStored(key, VERSION, accept, area);
    isNewer = stored.state === "newer";
    if (stored.state === "found") value.value = stored.value;
    if (isNewer)
      notify("Some saved work is from a newer busywait. Reload to get that version.", { problem: true });
    if (stored.state !== "damaged") return;
    if (writeStored(`damaged.${key}`, VERSION, { text: stored.text }, area))
      writeStored(key, VERSION, value.peek(), area);
    notify(
      "Some saved work was damaged and could not be opened. A copy of it is kept, and the rest is safe.",
      { problem: true },
    );
  }

  load();
  addEventListener("beforeunload", (event) => isUnsaved.peek() && event.preventDefault());
  addEventListener("storage", (event) => {
    if (!key || event.key !== `busywait.${key}`) return;
    load();
    arrivals.value++;
  });
  return {
    value,
    arrivals,
    isUnsaved,
    update(changes) {
      value.value = { ...value.peek(), ...changes };
      isUnsaved.value = key !== undefined && (isNewer || !writeStored(key, VERSION, value.peek(), area));
      if (isUnsaved.peek() && area === "localStorage") unkept.value = true;
    },
    forget() {
      value.value = initial;
      if (key && !isNewer) removeStored(key, area);
    },
  };
}
