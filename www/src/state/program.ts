import { batch, computed, signal } from "@preact/signals";
import { type Fix, query, quick } from "../engine";
import { goal } from "./view";

/** The editor's text. Setting it is an edit that Undo takes back. */
export const source = signal("");

export const strict = signal(false);

export const readOnly = signal(false);

/** Whether a text with no commands is no mistake, as where an exercise asks only for procedures. */
export const mayBeUnfinished = computed(() => goal.value === "implement" || goal.value === "write");

/** Counts the programs opened, so that a run or a selection can start again with each. */
export const opened = signal(0);

/** Puts another program in the editor, with an empty history. */
export function showProgram(text: string) {
  batch(() => {
    // The editor knows one kind of line end, and offsets must be into the text that it holds.
    source.value = text.replace(/\r\n?/g, "\n");
    opened.value++;
  });
}

/** Applies a repair that was made for the present text. */
export function applyFix({ edits }: Fix) {
  const text = source.peek();
  const pieces = edits.map(
    (edit, index) => text.slice(edits[index - 1]?.range.to ?? 0, edit.range.from) + edit.text,
  );
  source.value = pieces.join("") + text.slice(edits.at(-1)?.range.to ?? 0);
}

const parse = query(quick, "parse", () => [source.value]);

/** What the parser says of the present text, once it has answered. */
export const parsed = computed(() => {
  const answer = parse.value.value;
  if (!answer || !mayBeUnfinished.value) return answer;
  return { ...answer, diagnostics: answer.diagnostics.filter(({ code }) => code !== "no-program") };
});

export const parseFailure = computed(() => parse.value.error?.message);

/** The present text, once it is known to be a program. */
export const validSource = computed(() => (parsed.value?.features ? source.value : undefined));

let lastFeatures: NonNullable<typeof parsed.value>["features"];

/** What the last valid program uses. It is kept through a typing error, so that tabs and controls do not flicker. */
export const features = computed(() => {
  const present = parsed.value?.features;
  if (present && JSON.stringify(present) !== JSON.stringify(lastFeatures)) lastFeatures = present;
  return lastFeatures;
});
