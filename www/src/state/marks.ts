// What other views show in the editor, and what they learn from it. Offsets are UTF-16.

import { computed, signal } from "@preact/signals";
import { source } from "./program";

interface Range {
  from: number;
  to: number;
}

export type Mark = Range &
  (
    | { kind: "thread"; thread: number; name?: string; call?: string } // where a thread stands, and the call that it is in
    | { kind: "access"; thread: number } // the read or write that it makes next
    | { kind: "ran"; thread: number } // the code that it just ran
    | { kind: "lit"; thread: number; text: string } // an assertion that holds for it; if inferred, the empty range at its place
    | { kind: "focus" } // what another view points at
  );

/** Each owner's marks, with the text that they were made for. The editor shows none made for another text. */
const marks = signal<Record<string, { source: string; marks: Mark[] }>>({});

export function setMarks(owner: string, text: string, list: Mark[]) {
  marks.value = { ...marks.peek(), [owner]: { source: text, marks: list } };
}

export const presentMarks = computed(() =>
  Object.values(marks.value).flatMap((owned) => (owned.source === source.value ? owned.marks : [])),
);

/** The editor's selection. */
export const cursor = signal<Range>({ from: 0, to: 0 });

/** The last request to scroll the editor. */
export const revealed = signal<(Range & { select: boolean }) | undefined>(undefined);

/** Scrolls a range into view. With `select`, the editor also selects it and takes the focus. */
export function reveal({ from, to }: Range, select = false) {
  revealed.value = { from, to, select };
}
