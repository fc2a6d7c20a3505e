// Assignments that read and write shared memory in one step, and the offer to make them two.

import { computed } from "@preact/signals";
import { query, quick, type Range } from "../engine";
import { notify } from "./notices";
import { features, source, validSource } from "./program";

const found = query(quick, "indivisibleAssignments", () =>
  validSource.value === undefined || features.value?.paper ? undefined : [validSource.value],
);

export const indivisible = computed(() => (features.value?.paper ? [] : found.value.value?.assignments));

export async function split(range: Range) {
  const before = source.peek();
  const after = await quick.call("splitAssignment", [before, range]);
  if (after === undefined)
    notify("Its index writes memory, so put the index in a local first.", { problem: true });
  else if (source.peek() === before) source.value = after;
}
