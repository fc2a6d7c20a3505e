import "./ladder.css";
import { useRef } from "preact/hooks";
import { type LadderSignal, type Ladder as LadderView, query, quick } from "../../engine";
import { run } from "../../state/run";
import { aids } from "../../state/view";
import { Button, plural, Term, threadColour } from "../../ui";
import { threadTitle } from "../run/ThreadName";
import { Arrows } from "./Arrows";
import { saveLadder } from "./save";
import { Waits } from "./Waits";

const answer = query(quick, "ladder", () => (run.value ? [] : undefined));

/** Up to this many obligations are drawn one by one. */
const TOKENS = 5;

/**
 * The signals by level, each in the column of the thread that owes it, and who waits for which. Without the
 * aids it shows only who owes what, since an arrow or a ring would give the verdict away.
 */
export function Ladder() {
  const { latest: ladder, pending, error } = answer.value;
  if (error) return <p class="muted">The ladder could not be drawn: {error.message}</p>;
  return (
    <div class="stack" aria-busy={pending}>
      {ladder && <Picture ladder={ladder} />}
      {ladder && aids.value && <Waits ladder={ladder} />}
    </div>
  );
}

function Picture({ ladder }: { ladder: LadderView }) {
  const table = useRef<HTMLTableElement>(null);
  const { lanes, levels, hidden, others } = ladder;
  const isOrphan = ({ count, owner }: LadderSignal) => count > 0 && owner === undefined;
  const hasOrphans = levels.some(({ signals }) => signals.some(isOrphan));
  const hasSignals = levels.length > 0;
  const missing = [hidden > 0 && plural(hidden, "more signal"), others > 0 && plural(others, "more thread")];
  if (lanes.length === 0 && !hasSignals) return null;
  return (
    <section class="ladder-frame" aria-label="Ladder" tabIndex={0}>
      <div class={hasSignals ? "ladder" : "ladder threads-only"}>
        <table ref={table} aria-label={hasSignals ? "Signals by level and owner" : "Threads"}>
          <thead>
            <tr>
              {hasSignals && (
                <th scope="col" class="level">
                  <Term name="level">Level</Term>
                </th>
              )}
              {lanes.map((id) => (
                <th key={id} scope="col" style={{ color: threadColour(id) }}>
                  <span data-lane={id}>{threadTitle(id)}</span>
                </th>
              ))}
              {hasOrphans && <th scope="col">No owner</th>}
              {hasSignals && <th scope="col">Set</th>}
            </tr>
          </thead>
          <tbody>
            {levels.map(({ label, signals }) => (
              <tr key={label}>
                <th scope="row">{label}</th>
                {lanes.map((id) => (
                  <Cell key={id} signals={signals.filter(({ owner }) => owner === id)} />
                ))}
                {hasOrphans && <Cell signals={signals.filter(isOrphan)} />}
                <Cell signals={signals.filter(({ count }) => count === 0)} />
              </tr>
            ))}
          </tbody>
        </table>
        {aids.value && <Arrows table={table} waits={ladder.waits} ring={ladder.ring} />}
      </div>
      <div class="ladder-foot row small muted">
        {hidden + others > 0 && <span>Not shown: {missing.filter(Boolean).join(" and ")}.</span>}
        <Button small kind="quiet" onClick={() => table.current && saveLadder(table.current)}>
          Save as SVG
        </Button>
      </div>
    </section>
  );
}

function tokens(count: number) {
  if (count === 0) return "✓";
  return count <= TOKENS ? "■".repeat(count) : `${count.toLocaleString("en")} × ■`;
}

function Cell({ signals }: { signals: LadderSignal[] }) {
  return (
    <td>
      {signals.map(({ name, count, owner }) => (
        <code
          key={name}
          data-signal={name}
          data-owner={owner ?? "none"}
          data-tokens={tokens(count)}
          class={count === 0 ? "rung set" : "rung"}
        >
          {count > 1 && <span class="visually-hidden">{count} of </span>}
          {name}
        </code>
      ))}
    </td>
  );
}
