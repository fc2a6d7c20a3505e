import { signal } from "@preact/signals";
import { background, type ProofPart, query } from "../../engine";
import { reportProblem } from "../../state/notices";
import { parsed, readOnly, source, strict, validSource } from "../../state/program";
import { Button, copy, download, Menu, MenuItem } from "../../ui";
import { writeProof } from "../editor/writeProof";
import { Failure } from "./Failure";
import { SaveCoq } from "./SaveCoq";
import { ScratchPad } from "./ScratchPad";
import { StrictMode } from "./StrictMode";
import { Tree } from "./Tree";
import "./proof.css";

/** The part of the derivation that is shown, and the text that it was chosen in. */
const chosen = signal<{ part: ProofPart; source: string } | undefined>(undefined);

const derivation = query(background, "derivation", () => {
  const text = validSource.value;
  if (text === undefined) return undefined;
  return [text, strict.value, chosen.value?.source === text ? chosen.value.part : "whole"];
});

export function Proof() {
  const { value, latest, pending, error } = derivation.value;
  const invalid = parsed.value !== undefined && validSource.value === undefined;
  const view = invalid ? undefined : latest;
  const root = view?.rules[0];
  const canWrite = !invalid && latest?.inferable;

  return (
    <div class="stack proof" aria-busy={pending}>
      <div class="row">
        <Button small disabled={!canWrite || readOnly.value} onClick={writeProof}>
          Write the proof into the editor
        </Button>
        {canWrite && (
          <Menu label="LaTeX" small>
            <MenuItem
              label="Copy LaTeX"
              detail="The outline and the tree, as one document."
              onSelect={() => copy(latex(), "The LaTeX")}
            />
            <MenuItem
              label="Save proof.tex"
              onSelect={() => latex().then((text) => download("proof.tex", text), reportProblem)}
            />
          </Menu>
        )}
        {canWrite && <SaveCoq />}
        <StrictMode />
      </div>
      {invalid && <p class="muted">The proof comes back once the text is a program again.</p>}
      {error && <p>{error.message}</p>}
      {view && (
        <div class={value ? undefined : "outdated"}>
          {root && (
            <Tree
              view={view}
              root={root}
              stale={!value}
              show={(part) => (chosen.value = { part, source: source.peek() })}
            />
          )}
          {view.failure && <Failure failure={view.failure} />}
          {!root && !view.failure && (
            <p class="muted">There is no derivation to show. The verdict says why.</p>
          )}
        </div>
      )}
      <ScratchPad />
    </div>
  );
}

const latex = () => background.call("latex", [source.peek()]);
