// The outline of a memory program. It takes the solver, so it is asked for only while something shows it.

import { computed } from "@preact/signals";
import { background, query } from "../engine";
import { features, strict, validSource } from "./program";
import { verdict } from "./verdict";

/** Whether the program has something for an outline to say. */
export const hasOutline = computed(() => {
  const program = features.value;
  return (
    program !== undefined && !program.paper && (program.signals || program.assertions || program.parameters)
  );
});

/** The verdict changes with each slice of the search, and the proof does not. */
const isAccepted = computed(() => verdict.value?.accepted === true);

export const outline = query(background, "outline", () => {
  const text = validSource.value;
  return text !== undefined && hasOutline.value && isAccepted.value ? [text, strict.value] : undefined;
});

/** The assertion that holds for a thread at each position. */
export const lineAt = computed(
  () => new Map(outline.value.value?.lines.map((line) => [line.position, line] as const)),
);
