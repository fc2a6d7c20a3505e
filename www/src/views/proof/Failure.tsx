import type { ProofFailure } from "../../engine";
import { reveal } from "../../state/marks";
import { Button, Prose, Term } from "../../ui";
import { lookUp } from "../../ui/glossary";
import { Inference } from "../../ui/Inference";
import { Formula } from "./Formula";
import { tryShift } from "./ScratchPad";

/** The rule at which the derivation stops, with what is held and what the rule needs. */
export function Failure({ failure }: { failure: ProofFailure }) {
  const { code, rule, line, range, held, needed } = failure;
  const statement = lookUp(rule)?.rule;
  return (
    <section class="card stack proof-failure" aria-label="Where the proof breaks off">
      <p>
        There is no <Term name="derivation" />: <Term name={rule} /> does not apply on line {line}.
      </p>
      {statement && <Inference rule={statement} />}
      {held && needed && (
        <dl>
          <div>
            <dt class="caption">Held</dt>
            <dd>
              <Formula text={held} />
            </dd>
          </div>
          <div>
            <dt class="caption">Needed</dt>
            <dd>
              <Formula text={needed} />
            </dd>
          </div>
        </dl>
      )}
      <p class="small">
        <code>{code}</code>: <Prose text={lookUp(code)?.text ?? ""} />
      </p>
      <div class="row">
        <Button small onClick={() => reveal(range, true)}>
          Go to line {line}
        </Button>
        {held && needed && (
          <Button small onClick={() => tryShift(held, needed)}>
            Try it in the scratch pad
          </Button>
        )}
      </div>
    </section>
  );
}
