// The program with its outline, line by line.

import { Fragment } from "preact";
import type { OutlineFact, OutlineLine, OutlineView } from "../../engine";
import { run } from "../../state/run";
import { Prose, plural, threadColour } from "../../ui";
import { Step } from "./Step";

interface Choosing {
  chosen: OutlineFact | undefined;
  choose(fact: OutlineFact | undefined): void;
}

function Fact({ fact, chosen, choose, isAlone }: Choosing & { fact: OutlineFact; isAlone: boolean }) {
  const needsBrackets = !isAlone && /\|\||\?/.test(fact.text) && !/^(all|any)\(/.test(fact.text);
  return (
    <button
      type="button"
      class="outline-fact"
      aria-expanded={fact === chosen}
      onClick={() => choose(fact === chosen ? undefined : fact)}
    >
      {needsBrackets ? `(${fact.text})` : fact.text}
    </button>
  );
}

function Threats({ fact, isInvariant }: { fact: OutlineFact; isInvariant?: boolean }) {
  const steps = isInvariant ? "step" : "step of another thread";
  return (
    <section class="outline-threats" aria-label={`Why ${fact.text} stays true`}>
      {fact.threats.length === 0 && <p>No {steps} changes anything that this fact reads.</p>}
      {fact.threats.length > 0 && <p>Each {steps} that writes something that this fact reads:</p>}
      <ul>
        {fact.threats.map(({ step, line, reason }) => (
          <li key={step.range.from}>
            <Step step={step} line={line} />
            <p>
              <Prose text={reason} />
            </p>
          </li>
        ))}
      </ul>
    </section>
  );
}

function Views({ views, viewCount }: OutlineLine) {
  return (
    <details class="outline-views">
      <summary>{plural(viewCount, "view")}</summary>
      <table>
        <tbody>
          {views.map((view) => (
            <tr key={view.join()}>
              {view.map((cell, column) => (
                <td key={column}>{cell}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {viewCount > views.length && <p class="muted">and {viewCount - views.length} more</p>}
    </details>
  );
}

function Assertion({
  line,
  call,
  isChecked,
  ...choosing
}: Choosing & { line: OutlineLine; call?: string; isChecked: boolean }) {
  const thread = run.value?.threads.find(({ position }) => position === line.position)?.id;
  const open = line.facts.find((fact) => fact === choosing.chosen);
  return (
    <>
      <div
        class={thread === undefined ? "outline-assertion" : "outline-assertion lit"}
        style={thread === undefined ? {} : { "--thread": threadColour(thread) }}
      >
        {`{${isChecked ? (line.owed ?? "true") : line.text}`}
        {isChecked &&
          line.facts.map((fact, index) => (
            <Fragment key={fact.text}>
              {index === 0 ? " ∗ " : " && "}
              <Fact fact={fact} isAlone={line.facts.length === 1} {...choosing} />
            </Fragment>
          ))}
        {"}"}
        {call && <span class="outline-call">in {call}</span>}
      </div>
      {open && <Threats fact={open} />}
      {line.viewCount > 0 && <Views {...line} />}
    </>
  );
}

export function Listing({ view, ...choosing }: Choosing & { view: OutlineView }) {
  return (
    <section class="outline-listing" aria-label="Outline">
      {view.invariants.map((fact) => (
        <Fragment key={fact.text}>
          <div class="outline-assertion">
            invariant <Fact fact={fact} isAlone {...choosing} />
          </div>
          {fact === choosing.chosen && <Threats fact={fact} isInvariant />}
        </Fragment>
      ))}
      {view.listing.map((row, index) => {
        const lines = row.lines.flatMap((at) => view.lines[at] ?? []);
        const differ = lines.some((line) => line.text !== lines[0]?.text);
        const running = lines.find((line) =>
          run.value?.threads.some(({ position }) => position === line.position),
        );
        const shown =
          differ || !view.isChecked ? lines : lines.filter((line) => line === (running ?? lines[0]));
        return (
          <div key={index} class="outline-row" style={{ "--indent": row.indent }}>
            {shown.map((line) => (
              <Assertion
                key={line.position}
                line={line}
                call={shown.length > 1 ? line.call : undefined}
                isChecked={view.isChecked}
                {...choosing}
              />
            ))}
            {lines.length === 0 && <code>{row.code}</code>}
          </div>
        );
      })}
    </section>
  );
}
