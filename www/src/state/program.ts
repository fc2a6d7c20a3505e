import { batch, computed, signal } from "@preact/signals";
import { query, quick } from "../engine";

/** The editor's text. Setting it is an edit that Undo takes back. */
export const source = signal("");

export const strict = signal(false);

export const readOnly = signal(false);

/** Counts the programs opened, so that a run or a selection can start afresh with each. */
export const opened = signal(0);

/** Puts another program in the editor, with an empty history. */
export function showProgram(text: string) {
  batch(() => {
    // The editor knows one kind of line end, and offsets must be into the text that it holds.
    source.value = text.replace(/\r\n?/g, "\n");
    opened.value++;
  });
}

const parse = query(quick, "parse", () => [source.value]);

/** What the parser says of the present text, once it has answered. */
export const parsed = computed(() => parse.value.value);

/** The present text, once it is known to be a program. */
export const validSource = computed(() => (parsed.value?.features ? source.value : undefined));

let lastFeatures: NonNullable<typeof parsed.value>["features"];

/** What the last valid program uses. It outlasts a typing error, so that tabs and controls do not flicker. */
export const features = computed(() => {
  const present = parsed.value?.features;
  if (present && JSON.stringify(present) !== JSON.stringify(lastFeatures)) lastFeatures = present;
  return lastFeatures;
});
