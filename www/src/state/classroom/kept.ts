// Values that the browser keeps. Tabs follow each other's changes, so that none writes over what it has not seen.

import { type ReadonlySignal, signal } from "@preact/signals";
import { notify } from "../notices";
import { readStored, writeStored } from "../storage";

const VERSION = 1;

export interface Kept<T> {
  value: ReadonlySignal<T>;
  /** Counts the changes that came from other tabs. */
  arrivals: ReadonlySignal<number>;
  update(changes: Partial<T>): void;
}

/** Whether there is work that would be lost with this tab. */
export const unkept = signal(false);

addEventListener("beforeunload", (event) => unkept.peek() && event.preventDefault());

/** Without a key it lasts only as long as the page. `accept` gives undefined for a damaged record. */
export function keep<T extends object>(
  key: string | undefined,
  initial: T,
  accept: (record: Record<string, unknown>) => T | undefined,
): Kept<T> {
  const [value, arrivals] = [signal(initial), signal(0)];
  let isNewer = false;

  function load() {
    if (!key) return;
    const stored = readStored(key, VERSION, accept);
    isNewer = stored.state === "newer";
    if (stored.state === "found") value.value = stored.value;
    if (isNewer) notify("Some saved work is from a newer busywait. Reload to get that.", { problem: true });
    if (stored.state !== "damaged") return;
    if (writeStored(`damaged.${key}`, VERSION, { text: stored.text }))
      writeStored(key, VERSION, value.peek());
    notify("Some saved work was damaged and has been set aside. The rest is safe.", { problem: true });
  }

  load();
  addEventListener("storage", (event) => {
    if (!key || event.key !== `busywait.${key}`) return;
    load();
    arrivals.value++;
  });
  return {
    value,
    arrivals,
    update(changes) {
      value.value = { ...value.peek(), ...changes };
      if (key && (isNewer || !writeStored(key, VERSION, value.peek()))) unkept.value = true;
    },
  };
}
