import "./ladder.css";
import { useRef } from "preact/hooks";
import { type LadderSignal, type Ladder as LadderView, type LadderWait, query, quick } from "../../engine";
import { run } from "../../state/run";
import { Term, threadColour } from "../../ui";
import { ThreadName } from "../run/ThreadName";
import { Arrows } from "./Arrows";

const answer = query(quick, "ladder", () => (run.value ? [] : undefined));

/** The signals by level, each in the column of the thread that owes it, and who waits for which. */
export function Ladder() {
  const { latest: ladder, pending, error } = answer.value;
  if (error) return <p class="muted">The ladder could not be drawn: {error.message}</p>;
  return (
    <div class="stack" aria-busy={pending}>
      {ladder && <Picture ladder={ladder} />}
      {ladder && <Waits ladder={ladder} />}
    </div>
  );
}

function Picture({ ladder }: { ladder: LadderView }) {
  const table = useRef<HTMLTableElement>(null);
  const isOrphan = ({ set, owner }: LadderSignal) => !set && owner === undefined;
  const hasOrphans = ladder.levels.some(({ signals }) => signals.some(isOrphan));
  return (
    <section class="ladder-frame" aria-label="Ladder" tabIndex={0}>
      <div class="ladder">
        <table ref={table} aria-label="Signals by level and owner">
          <thead>
            <tr>
              <th scope="col">
                <Term name="level">Level</Term>
              </th>
              {ladder.lanes.map((id) => (
                <th key={id} scope="col" style={{ color: threadColour(id) }}>
                  <span data-lane={id}>Thread {id}</span>
                </th>
              ))}
              {hasOrphans && <th scope="col">No owner</th>}
              <th scope="col">Set</th>
            </tr>
          </thead>
          <tbody>
            {ladder.levels.map(({ label, signals }) => (
              <tr key={label}>
                <th scope="row">{label}</th>
                {ladder.lanes.map((id) => (
                  <Cell key={id} signals={signals.filter(({ owner }) => owner === id)} />
                ))}
                {hasOrphans && <Cell signals={signals.filter(isOrphan)} />}
                <Cell signals={signals.filter(({ set }) => set)} />
              </tr>
            ))}
          </tbody>
        </table>
        <Arrows table={table} waits={ladder.waits} />
      </div>
      {ladder.hidden > 0 && (
        <p class="small muted">
          {ladder.hidden.toLocaleString("en")} more {ladder.hidden === 1 ? "signal is" : "signals are"} not
          shown.
        </p>
      )}
    </section>
  );
}

function Cell({ signals }: { signals: LadderSignal[] }) {
  return (
    <td>
      {signals.map(({ name, set }) => (
        <code key={name} data-signal={name} class={set ? "rung set" : "rung"}>
          {name}
        </code>
      ))}
    </td>
  );
}

function Waits({ ladder: { waits, ring } }: { ladder: LadderView }) {
  if (waits.length === 0) {
    return (
      <p class="small muted">
        No thread is waiting now. When one is, an arrow runs from the lowest <Term name="signal" /> that it
        owes to the one that it waits for. In a proved program every arrow leads down the{" "}
        <Term name="ladder" />.
      </p>
    );
  }
  return (
    <>
      <ul class="ladder-waits small" aria-label="Waiting threads">
        {waits.map((wait) => (
          <li key={wait.thread}>
            <b style={{ color: threadColour(wait.thread) }}>Thread {wait.thread}</b> <Reason {...wait} />
          </li>
        ))}
      </ul>
      {ring.length > 0 && (
        <p class="ladder-ring small">
          <b>A ring:</b> thread {[...ring, ring[0]].join(" → ")}. Each counts on the next, and no order of
          levels makes a ring lead down all the way round.
        </p>
      )}
    </>
  );
}

function Reason({ thread, owes, signal, owner, descends }: LadderWait) {
  if (signal === undefined) return <span class="against">spins, but no other thread owes it anything.</span>;
  return (
    <>
      waits for <code>{signal}</code>, which{" "}
      {owner === undefined && <span class="against">nobody owes any more.</span>}
      {owner === thread && <span class="against">it owes itself.</span>}
      {owner !== undefined && owner !== thread && (
        <>
          <ThreadName id={owner} /> owes.{" "}
          {owes === undefined ? (
            "It owes nothing, so it may wait at any level."
          ) : (
            <span class={descends ? undefined : "against"}>
              That is {descends ? "below" : "not below"} its own <code>{owes}</code>.
            </span>
          )}
        </>
      )}
    </>
  );
}
