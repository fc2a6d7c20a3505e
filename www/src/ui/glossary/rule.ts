export interface Rule {
  premises: string[];
  conclusion: string;
  /** What it says in words. */
  text: string;
}

export interface RuleGroup {
  title: string;
  /** Formulas stand between dollar signs. */
  notation: string;
  rules: Record<string, Rule>;
}

export const rule = (premises: string[], conclusion: string, text: string): Rule => ({
  premises,
  conclusion,
  text,
});
