// Versioned records in the browser's storage, which may be full, switched off or damaged.

import { signal } from "@preact/signals";
import { embedded } from "./view";

const PREFIX = "busywait.";

type Area = "localStorage" | "sessionStorage";

/** An embedded view shares the site's storage with the visitor's own tabs, so it reads and keeps nothing. */
function storage(area: Area) {
  return embedded ? undefined : window[area];
}

/** Counts the changes that came from another tab or from a backup. */
const arrivals = signal(0);
addEventListener("storage", () => arrivals.value++);

/** Whether the browser has promised not to delete the site's storage by itself. */
export const isPersistent = signal(false);
navigator.storage?.persisted?.().then(
  (granted) => (isPersistent.value ||= granted),
  () => {},
);

let hasAsked = false;

/** Firefox puts this question to the user, so it is asked only once there is something to keep. */
function askToPersist() {
  if (hasAsked || embedded) return;
  hasAsked = true;
  navigator.storage?.persist?.().then(
    (granted) => (isPersistent.value = granted),
    () => {},
  );
}

/** A record's text, whatever state it is in. */
export function storedText(key: string, area: Area = "localStorage") {
  try {
    return storage(area)?.getItem(PREFIX + key) ?? undefined;
  } catch {
    return undefined;
  }
}

function writeText(key: string, text: string, area: Area) {
  try {
    storage(area)?.setItem(PREFIX + key, text);
  } catch {
    return false;
  }
  if (area === "localStorage") askToPersist();
  return true;
}

/** Writes a record's text as another tab would, so that this tab follows the change too. */
export function replaceStoredText(key: string, text: string) {
  const written = writeText(key, text, "localStorage");
  if (written) dispatchEvent(new StorageEvent("storage", { key: PREFIX + key, newValue: text }));
  return written;
}

export type Stored<T> =
  { state: "found"; value: T } | { state: "missing" } | { state: "damaged" | "newer"; text: string };

/** Reads a record. `accept` gives its value, or undefined if its fields are wrong. */
export function readStored<T>(
  key: string,
  version: number,
  accept: (record: Record<string, unknown>) => T | undefined,
  area: Area = "localStorage",
): Stored<T> {
  const text = storedText(key, area);
  if (text === undefined) return { state: "missing" };
  try {
    const record = JSON.parse(text);
    if (record.version > version) return { state: "newer", text };
    const value = accept(record);
    if (value !== undefined) return { state: "found", value };
  } catch {
    // It is not JSON, or not an object.
  }
  return { state: "damaged", text };
}

/** Says whether the record was written. */
export function writeStored(key: string, version: number, record: object, area: Area = "localStorage") {
  return writeText(key, JSON.stringify({ version, ...record }), area);
}

export function removeStored(key: string, area: Area = "localStorage") {
  try {
    storage(area)?.removeItem(PREFIX + key);
  } catch {
    // Storage is off, so there is nothing to remove.
  }
}

/** A view that calls this is drawn again when another tab or a backup changes the storage. */
export function storedKeys(prefix: string): string[] {
  void arrivals.value;
  try {
    return Object.keys(storage("localStorage") ?? {})
      .filter((key) => key.startsWith(PREFIX + prefix))
      .map((key) => key.slice(PREFIX.length));
  } catch {
    return [];
  }
}
