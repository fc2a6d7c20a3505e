import type { Diagnostic, Fix, Range, SignalViews } from "../../engine";
import { reveal } from "../../state/marks";
import { applyFix, readOnly } from "../../state/program";
import { Button, Prose, Term } from "../../ui";
import { lookUp } from "../../ui/glossary";
import { Views } from "../signals/Views";

const SHOWN = 5;

function Place({ line, range }: { line: number; range: Range }) {
  return (
    <button type="button" class="place" onClick={() => reveal(range, true)}>
      Line {line}
    </button>
  );
}

/** The button is about to go, so the focus goes to the place that it fixed. */
function repair(fix: Fix) {
  applyFix(fix);
  const at = fix.edits[0]?.range.from ?? 0;
  reveal({ from: at, to: at }, !matchMedia("(pointer: coarse)").matches);
}

function Problem({
  diagnostic,
  views,
  brief,
}: {
  diagnostic: Diagnostic;
  views?: SignalViews;
  brief?: boolean;
}) {
  const { severity, code, line, range, message, labels, hints, fixes } = diagnostic;
  return (
    <li class={`problem ${severity}`}>
      <p>
        <Place line={line} range={range} /> {severity === "warning" && "Warning: "}
        <Prose text={message} terms />{" "}
        {lookUp(code) && (
          <span class="small muted">
            <Term name={code}>{brief ? "Explain" : code}</Term>
          </span>
        )}
      </p>
      {labels.map((label) => (
        <p key={`${label.range.from} ${label.text}`} class="problem-note">
          {label.line !== line && <Place {...label} />} <Prose text={label.text} terms />
        </p>
      ))}
      {hints.map((hint) => (
        <p key={hint} class="problem-note">
          <Prose text={hint} terms />
        </p>
      ))}
      {fixes.length > 0 && !readOnly.value && (
        <div class="row">
          {fixes.map((fix) => (
            <Button key={fix.label} small onClick={() => repair(fix)}>
              <span>
                <Prose text={fix.label} />
              </span>
            </Button>
          ))}
        </div>
      )}
      {views && <Views {...views} />}
    </li>
  );
}

interface Props {
  diagnostics: Diagnostic[];
  views?: SignalViews[];
  /** For a beginner: one at a time, since the later ones often follow from the first. */
  brief?: boolean;
}

/** Errors and warnings in the editor's present text, each with its repairs. */
export function Problems({ diagnostics, views, brief }: Props) {
  if (diagnostics.length === 0) return null;
  const shown = diagnostics.slice(0, brief ? 1 : SHOWN);
  const hidden = diagnostics.length - shown.length;
  return (
    <ul class="problems" aria-label="Problems">
      {shown.map((diagnostic, at) => (
        <Problem
          key={`${diagnostic.range.from} ${diagnostic.message}`}
          diagnostic={diagnostic}
          views={views?.[at]}
          brief={brief}
        />
      ))}
      {hidden > 0 && <li class="small muted">And {hidden} more, underlined in the program.</li>}
    </ul>
  );
}
