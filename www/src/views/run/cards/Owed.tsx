import type { Owes } from "../../../engine";
import { previousRun } from "../../../state/run";
import { aids } from "../../../state/view";
import { ThreadName } from "../ThreadName";

/** A counted signal has one token for each obligation, so each gets a key of its own. */
const tokens = (names: string[]) =>
  new Map(names.map((name, at) => [`${name} ${at - names.indexOf(name)}`, name]));

/** The signals that a thread owes, with those that the last step brought or took away. */
export function Owed({ id, owes: { signals, more, waitsFor } }: { id: number; owes: Owes }) {
  const previous = previousRun.value?.threads.find((thread) => thread.id === id)?.owes?.signals;
  const [now, before] = [tokens(signals), tokens(previous ?? signals)];
  const gone = more > 0 ? [] : [...before].filter(([key]) => !now.has(key));
  return (
    <>
      <div class="tokens small">
        <span class="muted">{signals.length > 0 ? "owes" : "owes nothing"}</span>
        {[...now].map(([key, name]) => (
          <code key={key} class={before.has(key) ? "token signal" : "token signal came"}>
            {name}
          </code>
        ))}
        {more > 0 && <span class="muted">and {more} more</span>}
        {gone.map(([key, name]) => (
          <code key={key} class="token signal went" aria-hidden="true">
            {name}
          </code>
        ))}
      </div>
      {waitsFor && aids.value && (
        <p class="small">
          → relies on {waitsFor[1] === id ? "itself" : <ThreadName id={waitsFor[1]} />}, which owes{" "}
          <code>{waitsFor[0]}</code>
        </p>
      )}
    </>
  );
}
