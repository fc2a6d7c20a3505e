import "./trace.css";
import { Fragment } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { query, quick, type Trace as Table, type TraceFormat, type TraceRow } from "../../../engine";
import { reportProblem } from "../../../state/notices";
import { latestRun, readRun, run, seek } from "../../../state/run";
import { verdictHidden } from "../../../state/view";
import { copy, download, Menu, MenuItem, threadColour } from "../../../ui";
import { Memo } from "../../../ui/Memo";
import { scrollWithin } from "../../../ui/scroll";
import { Scrubber } from "../Scrubber";

const answer = query(quick, "trace", () => (run.value ? [verdictHidden.value] : undefined));

/** In rem. With less room than this for each thread, they share one column. */
const NARROWEST_COLUMN = 7.5;

/** The run as a textbook's table. A click on a row goes to that step. */
export function Trace() {
  const { latest: trace, pending, error } = answer.value;
  const [view, frame] = [latestRun.value, useRef<HTMLElement>(null)];
  const [room, setRoom] = useState({ columns: Number.POSITIVE_INFINITY });
  useLayoutEffect(() => {
    // Measuring now would lay the page out twice.
    const request = requestAnimationFrame(() => {
      const headHeight = frame.current?.querySelector("thead")?.clientHeight;
      scrollWithin(frame.current, frame.current?.querySelector(".present"), headHeight);
    });
    return () => cancelAnimationFrame(request);
  });
  useLayoutEffect(() => {
    // A new height draws it again too, which brings the present row back into view.
    const observer = new ResizeObserver(([entry]) => {
      const rem = Number.parseFloat(getComputedStyle(document.documentElement).fontSize);
      setRoom({ columns: (entry?.contentRect.width ?? 0) / rem / NARROWEST_COLUMN });
    });
    if (frame.current) observer.observe(frame.current);
    return () => observer.disconnect();
  }, [!error && !!trace && !!view]);
  if (error) return <p class="muted">The table could not be made: {error.message}.</p>;
  if (!trace || !view) return <div aria-busy={pending} />;
  // The steps' numbers and the changes together take a little more than one column.
  const hasColumns = trace.hasColumns && trace.threads.length <= Math.max(1, room.columns - 1.25);
  return (
    <div class="trace stack" aria-busy={pending}>
      <section class="trace-frame" ref={frame} aria-label="Steps">
        <Steps trace={{ ...trace, hasColumns }} at={view.at} />
      </section>
      {view.timeline.ticks.length < view.length && !verdictHidden.value && <Scrubber view={view} />}
      <div class="legend row small muted">
        {view.length === 0
          ? "Each step will add a row."
          : "Click a row to go to that step. The small numbers are lines."}
        {view.length > 0 && <Save />}
      </div>
    </div>
  );
}

function Steps({ trace, at }: { trace: Table; at: number }) {
  const { threads, hasColumns, initial, rows, cycleStart } = trace;
  const width = hasColumns ? threads.length : 1;
  const columns = JSON.stringify([threads, hasColumns]);
  const hasChanges = initial.length > 0 || rows.some(({ changes, failure }) => changes.length > 0 || failure);
  return (
    <table style={{ "--columns": Math.max(width, 1.5) + 1 }}>
      <thead>
        <tr>
          <th scope="col">Step</th>
          {hasColumns ? (
            threads.map(({ id, name }, index) => (
              <th key={index} scope="col" style={{ color: threadColour(id) }}>
                {name}
              </th>
            ))
          ) : (
            <th scope="col">Thread and statement</th>
          )}
          <th scope="col" class={hasChanges ? undefined : "trace-unused"}>
            <span class={hasChanges ? undefined : "visually-hidden"}>Changes</span>
          </th>
        </tr>
      </thead>
      <tbody>
        {(rows[0]?.step ?? 0) === 0 && (
          <tr class={at === 0 ? "present" : undefined} onClick={() => seek(0)}>
            <th scope="row">
              <button type="button" aria-label="Go to the start" tabIndex={at === 0 ? 0 : -1}>
                start
              </button>
            </th>
            <td colSpan={width + 1} class="trace-start">
              <Changes changes={initial.map(({ name, value }) => `${name} = ${value}`)} />
            </td>
          </tr>
        )}
        {rows.map((row) => {
          const inCycle = row.step >= (cycleStart ?? Number.POSITIVE_INFINITY);
          const place = row.step === at - 1 ? "present" : row.step >= at ? "ahead" : "";
          const classes = [place, inCycle && "in-cycle", row.waits && "waits"].filter(Boolean).join(" ");
          return (
            <Fragment key={row.step}>
              {row.step === cycleStart && (
                <tr class="trace-cycle">
                  <td colSpan={width + 2}>The steps below repeat for ever.</td>
                </tr>
              )}
              <Memo on={`${classes} ${columns} ${JSON.stringify(row)}`}>
                {() => <Row row={row} trace={trace} classes={classes} isPresent={place === "present"} />}
              </Memo>
            </Fragment>
          );
        })}
      </tbody>
    </table>
  );
}

function Row({
  row,
  trace,
  classes,
  isPresent,
}: {
  row: TraceRow;
  trace: Table;
  classes: string;
  isPresent: boolean;
}) {
  const { step, line, statement, notes, changes, failure } = row;
  const { id = 0, name = "" } = trace.threads[row.thread] ?? {};
  const deed = (
    <td key={row.thread} class="trace-statement" style={{ "--thread": threadColour(id) }}>
      {!trace.hasColumns && <b class="trace-thread">{name} </b>}
      {line !== undefined && <span class="trace-line">{line} </span>}
      <code>{statement}</code> {notes.length > 0 && <span class="trace-note">({notes.join("; ")})</span>}
    </td>
  );
  return (
    <tr class={classes} aria-current={isPresent ? "step" : undefined} onClick={() => seek(step + 1)}>
      <th scope="row">
        <button type="button" aria-label={`Go to step ${step}`} tabIndex={isPresent ? 0 : -1}>
          {step}
        </button>
      </th>
      {trace.hasColumns
        ? trace.threads.map((_, column) => (column === row.thread ? deed : <td key={column} />))
        : deed}
      <td>
        <Changes changes={changes} />
        {failure && <b class="trace-failure">{failure}</b>}
      </td>
    </tr>
  );
}

function Changes({ changes }: { changes: string[] }) {
  return (
    <>
      {changes.map((change, index) => (
        <Fragment key={index}>
          <code class="trace-change">
            {change}
            {index < changes.length - 1 && ","}
          </code>{" "}
        </Fragment>
      ))}
    </>
  );
}

function Save() {
  const text = (format: TraceFormat) =>
    readRun(() => quick.call("traceText", [format, verdictHidden.peek()]));
  const save = (format: TraceFormat, name: string, type?: string) => () =>
    text(format).then((written) => download(name, written, type), reportProblem);
  return (
    <Menu label="Save the table" small>
      <MenuItem label="Save as LaTeX" detail="A whole document" onSelect={save("latex", "trace.tex")} />
      <MenuItem label="Save as Markdown" onSelect={save("markdown", "trace.md")} />
      <MenuItem label="Save as SVG" onSelect={save("svg", "trace.svg", "image/svg+xml")} />
      <MenuItem label="Copy as Markdown" onSelect={() => copy(text("markdown"), "The table")} />
    </Menu>
  );
}
