import type { Ladder, LadderWait } from "../../engine";
import { Term, threadColour } from "../../ui";
import { ThreadName, threadName, threadTitle } from "../run/ThreadName";

/** The ladder's arrows in words. */
export function Waits({ ladder: { waits, ring, levels } }: { ladder: Ladder }) {
  const hasSignals = levels.length > 0;
  if (waits.length === 0 && !hasSignals) {
    return (
      <p class="small muted">
        No thread is waiting now. When one is, an arrow runs from it to a thread that can end its wait. A{" "}
        <Term name="deadlock" /> shows as a ring.
      </p>
    );
  }
  if (waits.length === 0) {
    return (
      <p class="small muted">
        No thread is waiting now. When one is, an arrow runs from the lowest <Term name="signal" /> that it
        owes to the one that it waits for. In a proved program every waiting thread has a signal further down
        the <Term name="ladder" />.
      </p>
    );
  }
  return (
    <>
      <ul class="ladder-waits small" aria-label="Waiting threads">
        {waits.map((wait) => (
          <li key={wait.thread}>
            <b style={{ color: threadColour(wait.thread) }}>{threadTitle(wait.thread)}</b>{" "}
            {wait.signal === undefined ? <Unnamed {...wait} hasSignals={hasSignals} /> : <Reason {...wait} />}
            {wait.excuse !== undefined && (
              <>
                {" "}
                It may spin for now only because <code>{wait.excuse}</code> is unset.
              </>
            )}
          </li>
        ))}
      </ul>
      {ring.length > 0 && (
        <p class="ladder-ring small">
          <b>A ring:</b> {[...ring, ...ring.slice(0, 1)].map(threadName).join(" → ")}. Each waits for the next
          {hasSignals && ", and no order of levels makes a ring lead down all the way round"}.
        </p>
      )}
    </>
  );
}

/** A wait that no signal stands for. */
function Unnamed({ owner, hasSignals }: LadderWait & { hasSignals: boolean }) {
  if (owner === undefined) return <span class="against">spins, and no other thread can change that.</span>;
  return (
    <>
      waits for <ThreadName id={owner} />
      {hasSignals ? <span class="against">, but no signal says so.</span> : "."}
    </>
  );
}

function Reason({ thread, owes, signal, owner, descends }: LadderWait) {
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
