// Small parts that the screens of the classroom share.

import "./classroom.css";
import type { ComponentChildren } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { textOf } from "../../state/classroom/sheets";
import { reportProblem } from "../../state/notices";
import { chooseFiles, Prose } from "../../ui";

export function Paragraphs({ text }: { text: string }) {
  return text
    .split("\n\n")
    .filter(Boolean)
    .map((paragraph, index) => (
      <p key={index}>
        <Prose text={paragraph} terms />
      </p>
    ));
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
