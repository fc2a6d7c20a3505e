// What this tab has in the editor: where it came from, and how it is kept.

import { batch, computed, effect, signal, untracked } from "@preact/signals";
import {
  type Draft,
  hasDraftOf,
  listDrafts,
  newDraftId,
  readDraft,
  removeDraft,
  restoreUnstored,
  unstored,
  writeDraft,
} from "./drafts";
import { type Example, examples, firstExample, loadExamples } from "./examples";
import { download } from "./files";
import { notify } from "./notices";
import { readOnly, showProgram, source, strict } from "./program";
import { readStored, removeStored, writeStored } from "./storage";
import { embedded, screen, tab } from "./view";

const VERSION = 1;
const LONG_TEXT = 20_000;
const SAVE_DELAY_MS = 300;
/** A page that still answers this long after restoring a draft has not been frozen by it. */
const RESTORE_WATCH_MS = 3000;
/** A shorter text that is deleted was a typing error, and is not kept. */
const SHORTEST_KEPT = 5;

interface Work {
  /** The text as it was opened or last saved. */
  source: string;
  strict?: boolean;
  /** Absent until the first edit. */
  draft?: string;
  example?: string;
  fileName?: string;
}

const work = signal<Work>({ source: "" });
let loan: object | undefined;

/** The deletions since the user last typed anything, and the work as it was before them. */
let deletion: { before: Work; removed: number; isKept: boolean } | undefined;

/** Whether the editor holds another screen's program. */
export const isEditorLent = () => loan !== undefined;

/** The example that the editor's text began as, until more than half of it has been replaced. */
export const openedExample = () => examples.value.find(({ id }) => id === work.value.example);

const isFirstVisit = signal(false);

/** Whether a newcomer is still at the first example. */
export const isWelcome = computed(() => isFirstVisit.value && work.value.example === firstExample.id);

function remember(present: Work) {
  work.value = present;
  // A copy that could not be renewed would bring back older text on a reload.
  if (!writeStored("tab", VERSION, present, "sessionStorage")) removeStored("tab", "sessionStorage");
}

/** Takes a link out of the address once the editor no longer holds it, so that a reload keeps the editor. */
export function forgetLink() {
  if (location.hash && !embedded) history.replaceState(history.state, "", location.href.split("#")[0]);
}

export function saveFile() {
  download(work.peek().fileName ?? "program.bw", source.peek().replace(/\n?$/, "\n"));
}

function warnOfFullStorage() {
  notify("This browser is not keeping drafts: its storage is full or switched off.", {
    problem: true,
    action: { label: "Save as a file", run: saveFile },
  });
}

function store(id: string, { source, fileName }: Work) {
  const warned = unstored.peek().length > 0;
  if (!writeDraft({ id, source, fileName, saved: Date.now() }) && !warned) warnOfFullStorage();
  return id;
}

/** The draft that this tab may write to. If another tab has changed it, this one goes on in a copy. */
function ownDraft() {
  const { draft, source: saved } = work.peek();
  return draft !== undefined && readDraft(draft)?.source === saved ? draft : undefined;
}

/** Puts the latest keystrokes into the draft. */
export function saveDraft() {
  if (loan) return;
  const next = { ...work.peek(), source: source.peek(), strict: strict.peek() };
  if (next.source === work.peek().source) return remember(next);
  const id = ownDraft();
  if (next.source.trim() === "") {
    // What was left of a deleted program is not worth a draft.
    if (id && (deletion?.isKept || work.peek().source.length < SHORTEST_KEPT)) removeDraft(id);
    return remember({ ...next, draft: undefined });
  }
  const isCopy = !id && hasDraftOf(next.source);
  remember({ ...next, draft: isCopy ? undefined : store(id ?? newDraftId(), next) });
}

/** Leaves the draft as it is now, so that the next edit starts another. */
export function startNewDraft() {
  saveDraft();
  if (!loan) remember({ ...work.peek(), draft: undefined });
}

/**
 * The editor calls this just before each of the user's edits. Once more than half of a program has been
 * deleted or replaced, at once or key by key, its draft gets back the whole text and a new draft begins.
 */
export function beforeEdit(removed: number, inserted: number) {
  if (loan) return;
  if (removed > 0) {
    if (!deletion) saveDraft();
    deletion ??= { before: work.peek(), removed: 0, isKept: false };
    deletion.removed += removed;
    const { before } = deletion;
    const isLost = 2 * deletion.removed > before.source.length;
    if (isLost && !deletion.isKept && before.source.trim().length >= SHORTEST_KEPT) {
      deletion.isKept = true;
      // An example, a link or a file that was not edited has no draft, and needs none.
      if (before.draft) {
        store(ownDraft() ?? newDraftId(), before);
        remember({ ...work.peek(), draft: undefined });
      }
      remember({ ...work.peek(), example: undefined });
    }
  }
  if (inserted > 0) deletion = undefined;
}

function show(next: Work) {
  batch(() => {
    loan = undefined;
    deletion = undefined;
    showProgram(next.source);
    strict.value = next.strict ?? false;
    readOnly.value = false;
    remember({ ...next, source: source.peek() });
  });
}

/** Opens a program in the playground. What the editor held stays among the drafts. */
export function openProgram(next: Work) {
  saveDraft();
  const left = work.peek().draft;
  batch(() => {
    screen.value = undefined;
    show(next);
  });
  const draft = left === undefined || left === next.draft ? undefined : readDraft(left);
  if (!draft || draft.source === source.peek()) return;
  const isStored = !unstored.peek().includes(draft);
  notify(`Your earlier work is kept under File, in Drafts${isStored ? "" : ", until this tab closes"}.`, {
    action: { label: "Go back to it", run: () => openDraft(draft) },
  });
}

export function openExample({ id, source: text, view }: Example) {
  batch(() => {
    openProgram({ source: text, example: id });
    tab.value = view;
  });
  forgetLink();
}

export function openDraft({ id, source: text, fileName }: Draft) {
  saveDraft();
  openProgram({ source: readDraft(id)?.source ?? text, draft: id, fileName });
  forgetLink();
}

/** Deletes a draft, and gives it as it was at that moment. The editor keeps its text. */
export function deleteDraft(id: string) {
  const draft = readDraft(id);
  removeDraft(id);
  if (work.peek().draft === id) remember({ ...work.peek(), draft: undefined });
  return draft;
}

/**
 * Lends the editor to a screen that shows programs of its own and keeps them itself, as a lesson does.
 * The function that it returns brings the playground's program back.
 */
export function borrowEditor(): () => void {
  saveDraft();
  const mine = {};
  loan = mine;
  return () => {
    if (loan === mine) show(work.peek());
  };
}

function acceptWork(record: Record<string, unknown>): Work | undefined {
  const text = (key: string) => (typeof record[key] === "string" ? record[key] : undefined);
  const kept = text("source");
  if (kept === undefined) return undefined;
  return {
    source: kept,
    strict: record.strict === true,
    draft: text("draft"),
    example: text("example"),
    fileName: text("fileName"),
  };
}

/** Brings back what this tab held, and says whether it did. Otherwise it opens the latest draft or an example. */
function restore() {
  restoreUnstored();
  const own = readStored("tab", VERSION, acceptWork, "sessionStorage");
  const all = own.state === "found" ? [] : listDrafts();
  const latest = all.find((draft) => !draft.unreadable);
  const kept =
    own.state === "found"
      ? own.value
      : latest && { source: latest.source, draft: latest.id, fileName: latest.fileName };
  const first = { source: firstExample.source, example: firstExample.id };
  if (all.some((draft) => draft.unreadable))
    notify("A saved draft could not be read. It is under File, in Drafts.");
  if (!kept) {
    show(first);
    return false;
  }
  // With storage full, the tab's copy may be the only one.
  if (kept.draft && !hasDraftOf(kept.source)) kept.draft = store(newDraftId(), kept);
  else if (unstored.peek().length > 0) warnOfFullStorage();

  const area = own.state === "found" ? "sessionStorage" : "localStorage";
  if (readStored("restoring", VERSION, () => true, area).state === "found") {
    removeStored("restoring", area);
    notify("The page may have stopped while it opened your last program, so it was not opened this time.", {
      problem: true,
      action: { label: "Open it", run: () => openProgram(kept) },
    });
    show(first);
    return false;
  }
  writeStored("restoring", VERSION, {}, area);
  const survived = () => removeStored("restoring", area);
  setTimeout(survived, kept.source.length < LONG_TEXT ? 0 : RESTORE_WATCH_MS);
  addEventListener("pagehide", survived);
  show(kept);
  return own.state === "found";
}

/** Says whether the editor holds what it held before a reload. */
export function startKeepingWork() {
  const isResumed = restore();
  isFirstVisit.value = source.peek() === firstExample.source && listDrafts().length === 0;
  // Without it, the program only lacks its title.
  if (work.peek().example && !openedExample()) loadExamples().catch(() => {});
  effect(() => {
    void [source.value, strict.value];
    if (!loan && source.peek() !== work.peek().source) forgetLink();
    // A reloaded page can start before the old one has saved, so only a long text is left to wait.
    if (source.peek().length < LONG_TEXT) return untracked(saveDraft);
    const timer = setTimeout(saveDraft, SAVE_DELAY_MS);
    return () => clearTimeout(timer);
  });
  document.addEventListener("visibilitychange", saveDraft);
  addEventListener("beforeunload", (event) => {
    saveDraft();
    if (unstored.peek().length > 0) event.preventDefault();
  });
  return isResumed;
}
