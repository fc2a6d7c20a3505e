const RESOURCE = /(obs\([1-9]\d*\)|credit(?:\(\d+\))?)/;

/** An assertion, with its obligations and credits in their colours. */
export function Formula({ text, braces }: { text: string; braces?: boolean }) {
  const pieces = text.split(RESOURCE).map((piece, index) =>
    index % 2 === 0 ? (
      piece
    ) : (
      <span key={index} class={piece.startsWith("obs") ? "proof-formula-obligation" : "proof-formula-credit"}>
        {piece}
      </span>
    ),
  );
  return (
    <span class="proof-formula math">
      {braces && "{"}
      {pieces}
      {braces && "}"}
    </span>
  );
}
