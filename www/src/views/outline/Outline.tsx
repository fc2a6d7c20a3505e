import { useState } from "preact/hooks";
import { background, type OutlineFact, type OutlineView } from "../../engine";
import { reportProblem } from "../../state/notices";
import { outline } from "../../state/outline";
import { parsed, readOnly, source, validSource } from "../../state/program";
import { verdict } from "../../state/verdict";
import { Button, copy, download, Menu, MenuItem, Prose, Term } from "../../ui";
import { writeProof } from "../editor/writeProof";
import { SaveCoq } from "../proof/SaveCoq";
import { StrictMode } from "../proof/StrictMode";
import { Listing } from "./Listing";
import { Step } from "./Step";
import "./outline.css";

const exported = (name: "latex" | "smt") => background.call(name, [source.peek()]);

function Exports() {
  const save = (name: "latex" | "smt", file: string) => () =>
    exported(name).then((text) => download(file, text), reportProblem);
  return (
    <Menu label="Export" small>
      <MenuItem
        label="Copy LaTeX"
        detail="The outline and the waits, as one document."
        onSelect={() => copy(exported("latex"), "The LaTeX")}
      />
      <MenuItem label="Save proof.tex" onSelect={save("latex", "proof.tex")} />
      <MenuItem
        label="Save proof.smt2"
        detail="Every condition, for Z3 to check again."
        onSelect={save("smt", "proof.smt2")}
      />
    </Menu>
  );
}

function Waits({ waits }: Pick<OutlineView, "waits">) {
  if (waits.length === 0) return null;
  return (
    <section aria-label="Waits" class="stack">
      <h3>Why each wait ends</h3>
      <p class="small muted">
        A thread may wait only for an unset <Term name="signal">signal</Term> whose{" "}
        <Term name="level">level</Term> is below all that it owes.
      </p>
      {waits.map((wait) => (
        <div class="outline-wait" key={JSON.stringify(wait)}>
          <Step step={wait.step} line={wait.line} />
          <dl class="small">
            <dt>waits for</dt>
            <dd>
              <Prose text={wait.signal} />
            </dd>
            <dt>which is owed by</dt>
            <dd>
              <Prose text={wait.owners} />
            </dd>
            <dt>while it owes</dt>
            <dd>
              <Prose text={wait.owed} />
            </dd>
          </dl>
        </div>
      ))}
    </section>
  );
}

function withoutOutline() {
  if (parsed.value !== undefined && validSource.value === undefined)
    return "The proof comes back once the text is a program again.";
  if (outline.value.pending || !verdict.value) return "Looking for the outline…";
  return "There is no outline to show, because the proof is not accepted. The verdict says why.";
}

/** The Proof tab of a memory program. */
export function Outline() {
  const { value: view, pending, error } = outline.value;
  const [chosen, choose] = useState<OutlineFact>();
  const canWrite = view?.isChecked || verdict.value?.accepted === false;
  return (
    <div class="stack proof outline" aria-busy={pending || !verdict.value}>
      <div class="row">
        <Button small disabled={!canWrite || readOnly.value} onClick={writeProof}>
          Write the proof into the editor
        </Button>
        {view?.isChecked && <Exports />}
        {view && <SaveCoq />}
        <StrictMode />
      </div>
      {error && <p>{error.message}</p>}
      {!view && !error && <p class="muted">{withoutOutline()}</p>}
      {view && !view.isChecked && (
        <p>
          No short outline was found. The proof is the set of all <Term name="view">views</Term>.
          {view.lines.length > 0
            ? " Each line shows what holds in all the views there."
            : " There are too many of them to show."}
        </p>
      )}
      {view?.isChecked &&
        [view.invariants, ...view.lines.map((line) => line.facts)].some((facts) => facts.length > 0) && (
          <p class="small muted">Press a fact to see why no other thread can break it.</p>
        )}
      {view && view.lines.length > 0 && <Listing view={view} chosen={chosen} choose={choose} />}
      {view && <Waits waits={view.waits} />}
    </div>
  );
}
