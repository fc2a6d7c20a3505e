import type { ProofRule } from "../../engine";
import { Term } from "../../ui";
import { Formula } from "./Formula";
import type { Rules } from "./path";
import { ShiftPremise } from "./ShiftSteps";

export interface TreeControls {
  rules: Rules;
  selected: number | undefined;
  isOpen(rule: ProofRule): boolean;
  toggle(rule: ProofRule): void;
  select(rule: ProofRule): void;
  point(rule: ProofRule | undefined): void;
}

/** One use of a rule: its conclusion, its name, and its premises unless it is folded. */
export function Inference({ rule, tree }: { rule: ProofRule; tree: TreeControls }) {
  const hasPremises = rule.premises.length > 0;
  const open = hasPremises && tree.isOpen(rule);
  return (
    <li class="proof-inference" data-rule={rule.name}>
      <div class="proof-inference-head">
        <button
          type="button"
          class="proof-conclusion"
          aria-current={tree.selected === rule.id}
          onClick={() => tree.select(rule)}
          onPointerEnter={() => tree.point(rule)}
          onPointerLeave={() => tree.point(undefined)}
        >
          <span class="math">⊢</span> <Formula text={rule.pre} braces /> <code>{rule.command}</code>{" "}
          <Formula text={rule.post} braces />
        </button>
        <div class="proof-inference-bar">
          <div class="proof-inference-label">
            <span class="proof-inference-name">
              <Term name={rule.name} />
              {rule.frame && (
                <span class="proof-inference-frame">
                  <var>F</var> = <Formula text={rule.frame} />
                </span>
              )}
            </span>
            {hasPremises && (
              <button
                type="button"
                class="proof-fold"
                aria-expanded={open}
                aria-label={`Premises of ${rule.name} for ${rule.command}`}
                onClick={() => tree.toggle(rule)}
              >
                {open ? "−" : "+"}
              </button>
            )}
          </div>
        </div>
      </div>
      {open && (
        <ul class="proof-premises">
          {rule.before && <ShiftPremise shift={rule.before} />}
          {rule.premises.map((id) => {
            const premise = tree.rules.get(id);
            return premise && <Inference key={id} rule={premise} tree={tree} />;
          })}
          {rule.after && <ShiftPremise shift={rule.after} />}
        </ul>
      )}
      {hasPremises && !open && (
        <span class="proof-folded" aria-hidden="true">
          ⋮
        </span>
      )}
    </li>
  );
}
