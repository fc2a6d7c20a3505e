// Versioned records in the browser's storage, which may be full, switched off or damaged.

import { embedded } from "./view";

const PREFIX = "busywait.";

type Area = "localStorage" | "sessionStorage";

/** An embedded view shares the site's storage with the visitor's own tabs, so it reads and keeps nothing. */
function storage(area: Area) {
  return embedded ? undefined : window[area];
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
  let text: string | null = null;
  try {
    text = storage(area)?.getItem(PREFIX + key) ?? null;
    const record = JSON.parse(text ?? "");
    if (text && record.version > version) return { state: "newer", text };
    const value = accept(record);
    if (value !== undefined) return { state: "found", value };
  } catch {
    // Told apart below, by whether there was any text.
  }
  return text === null ? { state: "missing" } : { state: "damaged", text };
}

/** Says whether the record was written. */
export function writeStored(key: string, version: number, record: object, area: Area = "localStorage") {
  try {
    storage(area)?.setItem(PREFIX + key, JSON.stringify({ version, ...record }));
    return true;
  } catch {
    return false;
  }
}

export function removeStored(key: string, area: Area = "localStorage") {
  try {
    storage(area)?.removeItem(PREFIX + key);
  } catch {
    // Storage is off, so there is nothing to remove.
  }
}

export function storedKeys(prefix: string): string[] {
  try {
    return Object.keys(storage("localStorage") ?? {})
      .filter((key) => key.startsWith(PREFIX + prefix))
      .map((key) => key.slice(PREFIX.length));
  } catch {
    return [];
  }
}
