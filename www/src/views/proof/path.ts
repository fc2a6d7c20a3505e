import type { ProofRule } from "../../engine";

export type Rules = Map<number, ProofRule>;

const contains = ({ range }: ProofRule, offset: number) => range.from <= offset && offset <= range.to;

/**
 * The rules from the root down to the one for the text at an offset. It is not `complete` if the way
 * leaves the rules that have been loaded.
 */
export function pathTo(rules: Rules, root: ProofRule, offset: number) {
  const path = [root];
  for (let rule = root; ; ) {
    const premises = rule.premises.map((id) => rules.get(id));
    if (premises.includes(undefined)) return { path, complete: false };
    const [first, second] = premises;
    const next = first && second ? (offset <= first.range.to ? first : second) : first;
    if (!next || (!second && !contains(next, offset))) {
      return { path, complete: contains(root, offset) };
    }
    path.push(next);
    rule = next;
  }
}
