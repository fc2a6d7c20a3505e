// Shows the run in the editor.

import { effect } from "@preact/signals";
import { type Mark, reveal, setMarks } from "../../state/marks";
import { lineAt } from "../../state/outline";
import { source } from "../../state/program";
import { mode, run } from "../../state/run";
import { aids } from "../../state/view";

effect(() => {
  const view = run.value;
  const marks: Mark[] = [];
  if (view?.last?.range) marks.push({ kind: "ran", thread: view.last.thread, ...view.last.range });
  for (const { id: thread, name, calls, range, position, access, ghost } of view?.threads ?? []) {
    marks.push({ kind: "thread", thread, name, call: calls?.at(-1), ...range });
    if (access) marks.push({ kind: "access", thread, ...access });
    const written = aids.value && mode.value !== "plain" ? lineAt.value.get(position)?.written : [];
    for (const { range } of written ?? []) marks.push({ kind: "lit", thread, text: "", ...range });
    if (ghost?.claim) marks.push({ kind: "lit", thread, text: ghost.claim.text, ...ghost.claim.range });
  }
  setMarks("run", source.peek(), marks);
});

effect(() => {
  const ran = run.value?.last?.range;
  if (ran) reveal(ran);
});
