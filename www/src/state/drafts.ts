// Every edited program is kept as a draft of its own. Only the user deletes one.

import { signal } from "@preact/signals";
import { readStored, removeStored, replaceStoredText, storedKeys, writeStored } from "./storage";

const VERSION = 1;
export const DRAFT_PREFIX = "draft.";

export interface Draft {
  id: string;
  source: string;
  /** Milliseconds since 1970. */
  saved: number;
  /** The name of the file that it was opened from. */
  fileName?: string;
  /** For a record that could not be read, `source` is its raw text. */
  unreadable?: "damaged" | "newer";
}

/** Drafts that the browser would not store. They last as long as the tab, through a reload if there is room. */
export const unstored = signal<Draft[]>([]);

function setUnstored(drafts: Draft[]) {
  if (drafts.length === 0 && unstored.peek().length === 0) return;
  unstored.value = drafts;
  if (drafts.length === 0 || !writeStored("unstored", VERSION, { drafts }, "sessionStorage"))
    removeStored("unstored", "sessionStorage");
}

export function newDraftId() {
  return `${Date.now().toString(36)}-${Math.random().toString(36).slice(2, 8)}`;
}

export function acceptDraft(id: string, { source, saved, fileName }: Record<string, unknown>) {
  if (typeof source !== "string" || typeof saved !== "number") return undefined;
  return { id, source, saved, fileName: typeof fileName === "string" ? fileName : undefined };
}

function readStoredDraft(id: string): Draft | undefined {
  const stored = readStored(DRAFT_PREFIX + id, VERSION, (record) => acceptDraft(id, record));
  if (stored.state === "missing") return undefined;
  return stored.state === "found"
    ? stored.value
    : { id, source: stored.text, saved: 0, unreadable: stored.state };
}

export function readDraft(id: string): Draft | undefined {
  return unstored.peek().find((draft) => draft.id === id) ?? readStoredDraft(id);
}

/** Says whether the browser stored it. */
export function writeDraft(draft: Draft): boolean {
  const { id, source, saved, fileName, unreadable } = draft;
  const stored = unreadable
    ? replaceStoredText(DRAFT_PREFIX + id, source)
    : writeStored(DRAFT_PREFIX + id, VERSION, { source, saved, fileName });
  const others = unstored.peek().filter((other) => other.id !== id);
  setUnstored(stored ? others : [...others, draft]);
  return stored;
}

/** Writes a draft without replacing any other, and gives the ID that it has now. */
export function addDraft(draft: Draft): string {
  const present = readDraft(draft.id);
  const id = present && present.source !== draft.source ? newDraftId() : draft.id;
  writeDraft({ ...draft, id });
  return id;
}

export function removeDraft(id: string) {
  removeStored(DRAFT_PREFIX + id);
  storeAgain(unstored.peek().filter((draft) => draft.id !== id));
}

/** There may be room by now. A draft that another tab has changed in the meantime is not replaced. */
function storeAgain(drafts: Draft[]) {
  setUnstored([]);
  for (const draft of drafts) {
    const isOvertaken = (readStoredDraft(draft.id)?.saved ?? 0) > draft.saved;
    writeDraft(isOvertaken ? { ...draft, id: newDraftId() } : draft);
  }
}

/** After a reload, brings back the drafts that the browser would not store. */
export function restoreUnstored() {
  const accept = ({ drafts }: Record<string, unknown>) =>
    Array.isArray(drafts) ? drafts.flatMap((draft) => acceptDraft(String(draft.id), draft) ?? []) : undefined;
  const stored = readStored("unstored", VERSION, accept, "sessionStorage");
  removeStored("unstored", "sessionStorage");
  if (stored.state === "found") storeAgain(stored.value);
}

/** The latest first. */
export function listDrafts(): Draft[] {
  const ids = [
    ...storedKeys(DRAFT_PREFIX).map((key) => key.slice(DRAFT_PREFIX.length)),
    ...unstored.value.map(({ id }) => id),
  ];
  return [...new Set(ids)].flatMap((id) => readDraft(id) ?? []).sort((a, b) => b.saved - a.saved);
}

export function hasDraftOf(source: string) {
  return listDrafts().some((draft) => draft.source === source);
}
