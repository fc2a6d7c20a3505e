import "./rules.css";
import { Button, Prose } from "../../ui";
import { lookUp } from "../../ui/glossary";
import { ruleGroups } from "../../ui/glossary/rules";
import { Formula, Inference } from "../../ui/Inference";

const SYNTAX = [
  "c ::= `exit` | `loop skip` | `fork` c | c; c",
  "κ ::= `done` | c; κ",
  "A ::= true | false | A ∗ A | obs(n) | credit",
];

const SIGNAL_RULES = [
  "sets-unowed",
  "gives-unowed",
  "ends-owing",
  "unjustified-loop",
  "fork-in-loop",
  "signal-faults",
];

/** Every rule, from the same entries as the popovers on their names. */
export function RuleSheet() {
  return (
    <article class="rule-sheet" aria-label="Rule sheet">
      <header class="row">
        <p class="small muted">
          The rules of Reinhard, Timany and Jacobs' logic, as busywait reconstructs them from the paper's
          text. Premises are above the line.
        </p>
        <Button onClick={() => print()}>Print</Button>
      </header>
      <p class="rule-syntax">
        {SYNTAX.map((line) => (
          <Formula key={line} text={line} />
        ))}
      </p>
      {ruleGroups.map(({ title, notation, rules }) => (
        <section key={title}>
          <h3>{title}</h3>
          <p class="rule-notation small muted">
            {notation
              .split("$")
              .map((piece, index) => (index % 2 ? <Formula key={index} text={piece} /> : piece))}
          </p>
          <div class="rule-list">
            {Object.entries(rules).map(([name, rule]) => (
              <figure key={name} aria-label={name}>
                <b class="rule-name math">{name}</b>
                <Inference rule={rule} />
                <figcaption class="small muted">
                  <Prose text={rule.text} />
                </figcaption>
              </figure>
            ))}
          </div>
        </section>
      ))}
      <section>
        <h3>Ghost signals</h3>
        <p class="rule-notation small muted">
          The check of programs with shared memory is busywait's own. Its rules are named for the ways to
          break them.
        </p>
        <dl class="rule-list">
          {SIGNAL_RULES.map((code) => (
            <div key={code}>
              <dt class="rule-name math">{code}</dt>
              <dd class="small muted">
                <Prose text={lookUp(code)?.text ?? ""} />
              </dd>
            </div>
          ))}
        </dl>
      </section>
    </article>
  );
}
