import { batch, type Signal, signal } from "@preact/signals";
import { type Answer, query, quick, type ScratchAnswer } from "../../engine";
import { Prose, Term } from "../../ui";
import { Formula } from "./Formula";
import { ShiftSteps } from "./ShiftSteps";

// These are kept when the tab closes, so that nothing is lost by looking at another view.
const open = signal(false);
const from = signal("obs(0)");
const to = signal("obs(1) * credit");
const chunks = signal("1");
const credits = signal("2");
const assertion = signal("obs(1) * credit");

const shiftAnswer = query(quick, "askShift", () => [from.value, to.value]);
const modelAnswer = query(quick, "askModel", () => [chunks.value, credits.value, assertion.value]);

export function tryShift(held: string, needed: string) {
  batch(() => {
    from.value = held;
    to.value = needed;
    open.value = true;
  });
  requestAnimationFrame(() => document.querySelector<HTMLElement>(".scratch-pad input")?.focus());
}

export function ScratchPad() {
  return (
    <details
      class="scratch-pad"
      open={open.value}
      onToggle={(event) => (open.value = event.currentTarget.open)}
    >
      <summary>Scratch pad</summary>
      {open.value && (
        <div class="scratch-questions">
          <ShiftQuestion />
          <ModelQuestion />
        </div>
      )}
    </details>
  );
}

function ShiftQuestion() {
  const answer = shiftAnswer.value;
  return (
    <section class="card stack" aria-label="View shift question">
      <p>
        Is there a <Term name="view shift" />?
      </p>
      <div class="scratch-fields">
        <Field label="From" text={from} invalid={faultyField(answer) === 0} />
        <span class="math">⇛</span>
        <Field label="To" text={to} invalid={faultyField(answer) === 1} />
      </div>
      <Reply answer={answer} />
    </section>
  );
}

function ModelQuestion() {
  const answer = modelAnswer.value;
  return (
    <section class="card stack" aria-label="Bundle question">
      <p>
        Does a <Term name="bundle" /> of <Term name="chunk">chunks</Term> and credits satisfy an{" "}
        <Term name="assertion" />?
      </p>
      <div class="scratch-fields">
        <Field label="Chunks" text={chunks} invalid={faultyField(answer) === 0} narrow hint="0, 2" />
        <Field label="Credits" text={credits} invalid={faultyField(answer) === 1} narrow hint="0" />
        <span class="math">⊨</span>
        <Field label="Assertion" text={assertion} invalid={faultyField(answer) === 2} />
      </div>
      <Reply answer={answer} />
    </section>
  );
}

const faultyField = ({ value }: Answer<ScratchAnswer>) =>
  value?.answer === "unreadable" ? value.field : undefined;

interface FieldProps {
  label: string;
  text: Signal<string>;
  invalid: boolean;
  narrow?: boolean;
  hint?: string;
}

function Field({ label, text, invalid, narrow, hint }: FieldProps) {
  return (
    <label class={narrow ? "narrow" : undefined}>
      <span class="caption">{label}</span>
      <input
        value={text.value}
        placeholder={hint}
        aria-invalid={invalid}
        spellcheck={false}
        autocapitalize="off"
        autocomplete="off"
        onInput={(event) => (text.value = event.currentTarget.value)}
      />
    </label>
  );
}

function Reply({ answer: { latest, pending, error } }: { answer: Answer<ScratchAnswer> }) {
  return (
    <div class="stack scratch-reply" aria-live="polite" aria-busy={pending}>
      {error && <p>{error.message}</p>}
      {latest?.answer === "unreadable" && (
        <p class="muted">
          <Prose text={latest.reason} />
        </p>
      )}
      {latest?.answer === "no" && (
        <p>
          <strong class="no">No:</strong> <Prose text={latest.reason} terms />
        </p>
      )}
      {latest?.answer === "shifts" && (
        <>
          <strong class="yes">Yes.</strong>
          <ShiftSteps shift={latest.shift} />
        </>
      )}
      {latest?.answer === "satisfies" && <Split answer={latest} />}
    </div>
  );
}

function Split({ answer }: { answer: Extract<ScratchAnswer, { answer: "satisfies" }> }) {
  return (
    <>
      <p>
        <strong class="yes">Yes.</strong> Split <span class="math">{answer.bundle}</span> like this:
      </p>
      <ul class="scratch-split">
        {answer.parts.map(([part, conjunct], index) => (
          <li key={index}>
            <span class="math">{part} ⊨ </span>
            <Formula text={conjunct} />
          </li>
        ))}
        {answer.spare && (
          <li>
            <span class="math">{answer.spare}</span>{" "}
            <span class="small muted">is left over, and may go with any part</span>
          </li>
        )}
      </ul>
    </>
  );
}
