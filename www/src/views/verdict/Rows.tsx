import type { RowView } from "../../engine";
import { loadRun } from "../../state/run";
import { chosenRow, explainedRow, verdict } from "../../state/verdict";
import { Button, Prose, Term } from "../../ui";
import { Sign } from "./Sign";

const TONES = { holds: "good", fails: "bad", unknown: "doubtful", searching: "pending" } as const;

/** The space after a full stop that is not inside backticks. */
const SENTENCE_END = /(?<=\.) (?=(?:[^`]*`[^`]*`)*[^`]*$)/;

/** A broken invariant counts as a fault in the verdict's first line, which this row must not seem to deny. */
function title({ name, answer }: RowView) {
  const isFaulty = verdict.value?.result === "faults";
  return name === "no faults" && answer === "holds" && isFaulty ? "no other faults" : name;
}

function Row({ row }: { row: RowView }) {
  const { name, written, answer, kind, summary, run } = row;
  function show() {
    chosenRow.value = name;
    if (run) void loadRun(run.moves, run.cycleStart);
  }
  return (
    <li class={TONES[answer]}>
      <span class="row">
        <Sign tone={TONES[answer]} label={answer} />
        <span class="verdict-row-name">
          {written ? <code>{name}</code> : <Term name={name}>{title(row)}</Term>}
          {(kind || answer === "unknown") && (
            <span class="muted">: {kind ? <Term name={kind} /> : "not known"}</span>
          )}
        </span>
        {run && (
          <Button small aria-label={`Show the run that breaks ${name}`} onClick={show}>
            Show the run
          </Button>
        )}
      </span>
      {row === explainedRow.value && summary && (
        <p class="verdict-detail">
          {/* It may have a sentence for each thread, and these are easier to compare line by line. */}
          {summary.split(SENTENCE_END).map((sentence, index) => (
            <span key={index}>
              <Prose text={sentence} terms />{" "}
            </span>
          ))}
        </p>
      )}
    </li>
  );
}

/** One answer for each property. Only one is explained at a time, so that the list stays short. */
export function Rows({ rows }: { rows: RowView[] }) {
  return (
    <ul class="verdict-rows" aria-label="Properties">
      {rows.map((row, index) => (
        <Row key={index} row={row} />
      ))}
    </ul>
  );
}
