// Small parts that the screens of the classroom share.

import "./classroom.css";
import type { ComponentChildren } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { textOf } from "../../state/classroom/sheets";
import { reportProblem } from "../../state/notices";
import { Button, chooseFiles, Prose, plural } from "../../ui";

const ITEM = /^(?:[-*•]|(\d+)[.)]) /;

/** The core gives each paragraph, and each item of a list, a line of its own. */
export function Paragraphs({ text }: { text: string }) {
  const blocks: { List?: "ul" | "ol"; start?: number; lines: string[] }[] = [];
  for (const line of text.split("\n").filter(Boolean)) {
    const [mark, number] = line.match(ITEM) ?? [];
    const List = mark === undefined ? undefined : number ? "ol" : "ul";
    if (!List || blocks.at(-1)?.List !== List)
      blocks.push({ List, start: number ? Number(number) : undefined, lines: [] });
    blocks.at(-1)?.lines.push(line.slice(mark?.length));
  }
  return blocks.map(({ List, start, lines }, index) =>
    List ? (
      <List key={index} class="text-list" start={start}>
        {lines.map((line, at) => (
          <li key={at}>
            <Prose text={line} terms />
          </li>
        ))}
      </List>
    ) : (
      <p key={index}>
        <Prose text={lines.join(" ")} terms />
      </p>
    ),
  );
}

/** What may be wrong in the file of a sheet. */
export function Warnings({ warnings, onDismiss }: { warnings: string[]; onDismiss?(): void }) {
  if (warnings.length === 0) return null;
  return (
    <div class="sheet-warnings small" role="status">
      {warnings.slice(0, 3).map((warning) => (
        <p key={warning}>
          <Prose text={warning} />
        </p>
      ))}
      {warnings.length > 3 && <p>The file has {plural(warnings.length - 3, "more line")} like these.</p>}
      {onDismiss && (
        <Button small onClick={onDismiss}>
          Dismiss
        </Button>
      )}
    </div>
  );
}

/** A handler of clicks that ignores the second click of a double click. */
export function once(act: () => void) {
  return (event: MouseEvent) => event.detail <= 1 && act();
}

/** It takes the focus, because the button that led here has gone. */
export function Title({ children }: { children: ComponentChildren }) {
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => {
    scrollTo(0, 0);
    heading.current?.focus({ preventScroll: true });
  }, []);
  return (
    <h2 ref={heading} class="class-title" tabIndex={-1}>
      {children}
    </h2>
  );
}

/** Stands in for something that has not loaded. */
export function Waiting({
  error,
  what,
  children,
}: {
  error?: Error;
  what: string;
  children?: ComponentChildren;
}) {
  if (!error) return <div aria-busy="true" />;
  return (
    <div class="class-page stack">
      <Title>{what} cannot be opened</Title>
      <p role="alert">
        <Prose text={error.message} />
      </p>
      {children && <div>{children}</div>}
    </div>
  );
}

/** Asks for a file, and reports whatever goes wrong with its text. */
export async function withChosenText(use: (text: string) => Promise<unknown>) {
  const [file] = await chooseFiles();
  if (file) await textOf(file).then(use).catch(reportProblem);
}

export const inPoints = (points: string) => `${points} ${points === "1" ? "point" : "points"}`;
