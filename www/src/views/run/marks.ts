// Shows the run in the editor.

import { effect } from "@preact/signals";
import { type Mark, reveal, setMarks } from "../../state/marks";
import { source } from "../../state/program";
import { run } from "../../state/run";

effect(() => {
  const view = run.value;
  const marks: Mark[] = [];
  if (view?.last?.range) marks.push({ kind: "ran", thread: view.last.thread, ...view.last.range });
  for (const { id: thread, name, calls, range, access, ghost } of view?.threads ?? []) {
    marks.push({ kind: "thread", thread, name, call: calls?.at(-1), ...range });
    if (access) marks.push({ kind: "access", thread, ...access });
    if (ghost?.claim) marks.push({ kind: "lit", thread, text: ghost.claim.text, ...ghost.claim.range });
  }
  setMarks("run", source.peek(), marks);
  if (view?.last?.range) reveal(view.last.range);
});
