import { useState } from "preact/hooks";
import type { Shift } from "../../engine";
import { Term } from "../../ui";
import { Formula } from "./Formula";

/** A view shift as a chain of primitive steps. */
export function ShiftSteps({ shift }: { shift: Shift }) {
  const reached = shift.steps.at(-1)?.to ?? shift.from;
  return (
    <div class="shift-steps">
      <ol aria-label="Primitive steps">
        <li>
          <span />
          <Formula text={shift.from} />
        </li>
        {shift.steps.map((step, index) => (
          <li key={index}>
            <span class="math">⇛</span>
            <Formula text={step.to} />
            <span class="small muted">
              <Term name={step.rule} />: {step.note}
            </span>
          </li>
        ))}
        {reached !== shift.to && (
          <li>
            <span class="math">⇛</span>
            <Formula text={shift.to} />
            <span class="small muted">after more steps than are listed</span>
          </li>
        )}
      </ol>
      {shift.steps.length === 0 && (
        <p class="small muted">
          The two are the same assertion, so <Term name="VS-SemImp" /> gives it in one step.
        </p>
      )}
      {shift.steps.length > 1 && (
        <p class="small muted">
          <Term name="VS-Trans" /> joins the steps.
        </p>
      )}
    </div>
  );
}

/** A premise `A ⇛ B`, which opens into its steps. */
export function ShiftPremise({ shift }: { shift: Shift }) {
  const [open, setOpen] = useState(false);
  return (
    <li class="shift-premise">
      <button type="button" aria-expanded={open} onClick={() => setOpen(!open)}>
        <Formula text={shift.from} /> <span class="math">⇛</span> <Formula text={shift.to} />
        <span class="chevron" />
      </button>
      {open && <ShiftSteps shift={shift} />}
    </li>
  );
}
