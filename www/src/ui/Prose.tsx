import { Term } from "./Term";

const PIECE = /(`[^`]+`|\[\[[^\]]+\]\]|\b(?:PR|VS|GS|RA|ST|TP)-[A-Z][A-Za-z-]*[a-z])/;

/**
 * Text with `code` between backticks. With `terms`, rule names explain themselves, and so does
 * [[a term]] or [[the words shown|term]]. Nothing in it is ever treated as HTML.
 */
export function Prose({ text, terms }: { text: string; terms?: boolean }) {
  return (
    <>
      {text.split(PIECE).map((piece, index) => {
        if (index % 2 === 0) return piece;
        if (piece.startsWith("`")) return <code key={index}>{piece.slice(1, -1)}</code>;
        const [shown = "", name = shown] = piece.replace(/^\[\[|\]\]$/g, "").split("|");
        if (!terms) return shown;
        return (
          <Term key={index} name={name}>
            {shown}
          </Term>
        );
      })}
    </>
  );
}
