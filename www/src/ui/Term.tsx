import type { ComponentChildren } from "preact";
import { lookUp } from "./glossary";
import { Inference } from "./Inference";
import { usePopover } from "./popover";

/** A term, rule name or error code that explains itself when pressed. One that the glossary lacks is plain text. */
export function Term({ name, children = name }: { name: string; children?: ComponentChildren }) {
  const { open, button, panel } = usePopover<HTMLSpanElement>();
  const entry = lookUp(name);
  if (!entry) return <>{children}</>;
  return (
    <>
      <button type="button" class="term" {...button}>
        {children}
      </button>
      <span class="popover" role="note" aria-live="polite" {...panel}>
        {open && (
          <>
            <span class="term-title">{entry.name}</span>
            {entry.rule && <Inference rule={entry.rule} />}
            {entry.text
              .split("`")
              .map((piece, index) => (index % 2 ? <code key={index}>{piece}</code> : piece))}
          </>
        )}
      </span>
    </>
  );
}
