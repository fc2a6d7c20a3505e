import { useSignal } from "@preact/signals";
import { background } from "../../engine";
import { notify, reportProblem } from "../../state/notices";
import { source } from "../../state/program";
import { Button, download } from "../../ui";

/** Saves the proof as one file for Coq. If the program is not proved, a notice says so. */
export function SaveCoq() {
  const busy = useSignal(false);

  async function save() {
    if (busy.value) return;
    busy.value = true;
    try {
      download("proof.v", await background.call("coq", [source.peek()]));
      notify("Saved proof.v. To have Coq check it, run: coqc proof.v");
    } catch (problem) {
      reportProblem(problem as Error);
    } finally {
      busy.value = false;
    }
  }

  return (
    <Button small aria-busy={busy.value} onClick={save}>
      {busy.value ? "Writing the proof…" : "Save for Coq"}
    </Button>
  );
}
