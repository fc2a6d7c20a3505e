// What the user has chosen in the graph. It outlasts a visit to another tab, but not a change of program.

import { batch, effect, signal } from "@preact/signals";
import { type OrderRequest, type PrefixChoice, query, quick } from "../../engine";
import { opened, source } from "../../state/program";
import { run } from "../../state/run";
import { aids } from "../../state/view";

const choices = signal<PrefixChoice[]>([]);

/** The stage of the soundness argument, while it is being walked through. */
export const stage = signal<number | undefined>(undefined);

/** The page of threads. Until one is chosen, the drawing follows the thread that moves. */
export const page = signal<number | undefined>(undefined);

export function request(): OrderRequest {
  return { choices: choices.value, stage: aids.value ? stage.value : undefined, page: page.value };
}

export const order = query(quick, "programOrder", () => (run.value?.ledger ? [request()] : undefined));

/** Starts from a prefix, or with none from the empty one. */
export function choose(...start: PrefixChoice[]) {
  batch(() => {
    choices.value = start;
    stage.value = undefined;
  });
}

export function change(choice: PrefixChoice) {
  choose(...choices.peek(), choice);
}

export function walkTo(number: number) {
  batch(() => {
    // The argument's prefix stays when the walk is over.
    choices.value = ["loopFree"];
    stage.value = number;
  });
}

effect(() => {
  void [source.value, opened.value];
  choose();
  page.value = undefined;
});
