import type { Rule } from "./glossary/rules";

/** Code between backticks, a subscript after `_`, or a variable, which is a letter by itself. */
const PIECE = /(`[^`]+`|_[a-z\dθ]+|(?<![A-Za-z])[A-Za-zθκ](?![A-Za-z]))/;

/** These divide a formula, so they get wider spaces. */
const RELATION = / (⇝|⇛|⇚⇛|::=|\|) /g;

export function Formula({ text }: { text: string }) {
  return (
    <span class="math">
      {text.split(PIECE).map((piece, index) => {
        if (index % 2 === 0) return piece.replace(RELATION, "\u2002$1\u2002");
        if (piece.startsWith("`")) return <code key={index}>{piece.slice(1, -1)}</code>;
        return piece.startsWith("_") ? (
          <sub key={index}>{piece.slice(1)}</sub>
        ) : (
          <var key={index}>{piece}</var>
        );
      })}
    </span>
  );
}

/** A rule, with its premises above the line. It is all spans, so that it can stand inside a paragraph. */
export function Inference({ rule: { premises, conclusion } }: { rule: Rule }) {
  return (
    <span class="rule-figure">
      <span class="rule-premises">
        {premises.map((premise, index) => (
          <span key={premise}>
            <span class="visually-hidden">{index === 0 ? "If " : " and "}</span>
            <Formula text={premise} />
          </span>
        ))}
        {premises.length > 0 && <span class="visually-hidden">, then </span>}
      </span>
      <span class="rule-conclusion">
        <Formula text={conclusion} />
      </span>
    </span>
  );
}
