// What this tab has in the editor: where it came from, and how it is kept.

import { batch, effect, signal, untracked } from "@preact/signals";
import { type Draft, listDrafts, newDraftId, readDraft, unstored, writeDraft } from "./drafts";
import { type Example, examples } from "./examples";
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

/** The example that the editor holds, for as long as it is unchanged. */
export function openedExample() {
  return examples.find((example) => example.id === work.value.example && example.source === source.value);
}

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

function saveDraft() {
  const [last, text] = [work.peek(), source.peek()];
  if (loan) return;
  if (text === last.source) return remember({ ...last, strict: strict.peek() });
  // If another tab has changed the draft, this one goes on in a copy.
  const id = last.draft && readDraft(last.draft)?.source === last.source ? last.draft : newDraftId();
  const warned = unstored.peek().length > 0;
  if (text.trim() !== "" && !writeDraft({ id, source: text, saved: Date.now() }) && !warned) {
    notify("This browser is not keeping drafts: its storage is full or switched off.", {
      problem: true,
      action: { label: "Save as a file", run: saveFile },
    });
  }
  // An emptied editor leaves the draft as it was, and what is typed next is a new one.
  remember({ ...last, source: text, strict: strict.peek(), draft: text.trim() === "" ? undefined : id });
}

function show(next: Work) {
  batch(() => {
    loan = undefined;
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
  notify("Your earlier work is kept under File, in Drafts.", {
    action: { label: "Go back to it", run: () => openDraft(draft) },
  });
}

export function openExample({ id, source: text, view = "timeline" }: Example) {
  batch(() => {
    openProgram({ source: text, example: id });
    tab.value = view;
  });
  forgetLink();
}

export function openDraft({ id, source: text }: Draft) {
  saveDraft();
  openProgram({ source: readDraft(id)?.source ?? text, draft: id });
  forgetLink();
}

/** The drafts, with the latest keystrokes in them. */
export function drafts() {
  saveDraft();
  return listDrafts();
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

/** Brings back what this tab held, or else the latest draft, or else shows the first example. */
function restore() {
  const own = readStored("tab", VERSION, acceptWork, "sessionStorage");
  const all = own.state === "found" ? [] : listDrafts();
  const latest = all.find((draft) => !draft.unreadable);
  const kept = own.state === "found" ? own.value : latest && { source: latest.source, draft: latest.id };
  const first = { source: examples[0]?.source ?? "", example: examples[0]?.id };
  if (all.some((draft) => draft.unreadable))
    notify("A saved draft could not be read. It is under File, in Drafts.");
  if (!kept) return show(first);

  const area = own.state === "found" ? "sessionStorage" : "localStorage";
  if (readStored("restoring", VERSION, () => true, area).state === "found") {
    removeStored("restoring", area);
    notify("The page may have stopped while it opened your last program, so that was left closed.", {
      problem: true,
      action: { label: "Open it", run: () => openProgram(kept) },
    });
    return show(first);
  }
  writeStored("restoring", VERSION, {}, area);
  const survived = () => removeStored("restoring", area);
  setTimeout(survived, kept.source.length < LONG_TEXT ? 0 : RESTORE_WATCH_MS);
  addEventListener("pagehide", survived);
  show(kept);
}

export function startKeepingWork() {
  restore();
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
}
