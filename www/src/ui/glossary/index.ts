import { codes } from "./codes";
import { course } from "./course";
import { type Rule, ruleGroups } from "./rules";
import { terms } from "./terms";

interface Entry {
  name: string;
  rule?: Rule;
  text: string;
}

const entries = (texts: Record<string, string>) =>
  Object.entries(texts).map(([name, text]) => ({ name, text }));

export const glossary: Record<string, Entry[]> = {
  Terms: entries({ ...terms, ...course }),
  Rules: ruleGroups.flatMap(({ rules }) =>
    Object.entries(rules).map(([name, rule]) => ({ name, rule, text: rule.text })),
  ),
  "Why a proof is rejected": entries(codes),
};

const byName = new Map(Object.values(glossary).flatMap((list) => list.map((e) => [e.name.toLowerCase(), e])));

/** Finds an entry in any letter case, and by its plural. */
export function lookUp(name: string): Entry | undefined {
  const key = name.toLowerCase();
  return byName.get(key) ?? byName.get(key.replace(/s$/, ""));
}
