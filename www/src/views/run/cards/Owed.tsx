import type { Owes } from "../../../engine";
import { previousRun } from "../../../state/run";
import { aids } from "../../../state/view";
import { ThreadName } from "../ThreadName";

/** The signals that a thread owes, with those that the last step brought or took away. */
export function Owed({ id, owes: { signals, more, waitsFor } }: { id: number; owes: Owes }) {
  const before = previousRun.value?.threads.find((thread) => thread.id === id)?.owes?.signals ?? signals;
  const gone = more > 0 ? [] : before.filter((name) => !signals.includes(name));
  return (
    <>
      <div class="tokens small">
        <span class="muted">{signals.length > 0 ? "owes" : "owes nothing"}</span>
        {signals.map((name) => (
          <code key={name} class={before.includes(name) ? "token signal" : "token signal came"}>
            {name}
          </code>
        ))}
        {more > 0 && <span class="muted">and {more} more</span>}
        {gone.map((name) => (
          <code key={name} class="token signal went" aria-hidden="true">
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
