// Every edited program is kept as a draft of its own. Only the user deletes one.

import { signal } from "@preact/signals";
import { readStored, removeStored, storedKeys, writeStored } from "./storage";

const VERSION = 1;
const PREFIX = "draft.";

export interface Draft {
  id: string;
  source: string;
  /** Milliseconds since 1970. */
  saved: number;
  /** For a record that could not be read, `source` is its raw text. */
  unreadable?: "damaged" | "newer";
}

/** Drafts that the browser would not store. They last as long as the tab. */
export const unstored = signal<Draft[]>([]);

export function newDraftId() {
  return `${Date.now().toString(36)}-${Math.random().toString(36).slice(2, 8)}`;
}

export function readDraft(id: string): Draft | undefined {
  const inMemory = unstored.peek().find((draft) => draft.id === id);
  if (inMemory) return inMemory;
  const stored = readStored(PREFIX + id, VERSION, ({ source, saved }) =>
    typeof source === "string" && typeof saved === "number" ? { id, source, saved } : undefined,
  );
  if (stored.state === "missing") return undefined;
  return stored.state === "found"
    ? stored.value
    : { id, source: stored.text, saved: 0, unreadable: stored.state };
}

/** Says whether the browser stored it. */
export function writeDraft(draft: Draft): boolean {
  const stored = writeStored(PREFIX + draft.id, VERSION, { source: draft.source, saved: draft.saved });
  const others = unstored.peek().filter(({ id }) => id !== draft.id);
  unstored.value = stored ? others : [...others, draft];
  return stored;
}

export function removeDraft(id: string) {
  removeStored(PREFIX + id);
  unstored.value = unstored.peek().filter((draft) => draft.id !== id);
}

/** The latest first. */
export function listDrafts(): Draft[] {
  const ids = [
    ...storedKeys(PREFIX).map((key) => key.slice(PREFIX.length)),
    ...unstored.peek().map(({ id }) => id),
  ];
  return [...new Set(ids)].flatMap((id) => readDraft(id) ?? []).sort((a, b) => b.saved - a.saved);
}
