import { Fragment } from "preact";
import type { GhostView, RunView, Share } from "../../../engine";
import { choices, nextMove, take } from "../../../state/run";
import { aids } from "../../../state/view";
import { Button, Prose, Term } from "../../../ui";
import { ThreadName } from "../ThreadName";

/** Above this many, one token stands for all of its kind. */
const DRAWN = 6;

interface Props {
  id: number;
  ghost: GhostView;
  view: RunView;
}

/** What a thread of an annotated run holds, and what follows from that. */
export function Bundle({ id, ghost, view }: Props) {
  const { held, claim, countsOn, pending, stuck } = ghost;
  const before = (view.last?.thread === id && view.last.before.held) || held;
  return (
    <>
      <div class="bundle">
        <span class="tokens">
          <Tokens kind="obligation" count={held.obligations} before={before.obligations} />
          <Tokens kind="credit" count={held.credits} before={before.credits} />
        </span>
        {claim && (
          <span class={claim.holds ? "claim math" : "claim unmet math"}>
            <span aria-hidden="true">{claim.holds ? "⊨" : "⊭"}</span>
            <span class="visually-hidden">{claim.holds ? "satisfies" : "does not satisfy"}</span>{" "}
            <mark>{`{${claim.text}}`}</mark>
          </span>
        )}
      </div>
      {pending && (
        <p class="small muted">
          Next it {pending === "intro" ? "makes" : "cancels"} a pair, as the proof says.
        </p>
      )}
      {countsOn.length > 0 && (
        <p class="small">
          → relies on{" "}
          {countsOn.map((other, index) => (
            <Fragment key={other}>
              {index > 0 && " or "}
              <ThreadName id={other} />
            </Fragment>
          ))}{" "}
          to exit
        </p>
      )}
      {stuck && (
        <p class="thread-stuck small">
          <b>
            <Term name="stuck">{stuck.forGood ? "Stuck for ever" : "Stuck"}</Term>.
          </b>{" "}
          <Prose
            terms
            text={`${stuck.why}. ${stuck.forGood ? "No ghost step can free it." : "It can go on after it cancels a pair."}`}
          />
          {stuck.forGood &&
            view.mode === "by-hand" &&
            view.at > 0 &&
            " Press Back, and choose other pairs or shares."}
        </p>
      )}
      {view.mode === "by-hand" && <ByHand id={id} ghost={ghost} view={view} />}
    </>
  );
}

/** Tokens that the last move brought are marked, and those that it took away are left as outlines. */
function Tokens({ kind, count, before }: { kind: "obligation" | "credit"; count: number; before: number }) {
  const drawn = Math.max(count, before) > DRAWN ? Math.min(count, 1) : Math.max(count, before);
  const change = (index: number) => (index >= count ? "went" : index >= before ? "came" : "");
  return (
    <span class={count > 0 ? `holding ${kind}` : `holding ${kind} none`}>
      {Array.from({ length: drawn }, (_, index) => (
        <i key={index} class={`token ${kind} ${change(index)}`} />
      ))}
      {count} {count === 1 ? kind : `${kind}s`}
    </span>
  );
}

function ByHand({ id, ghost: { held, atFork, safe }, view }: Props) {
  const share = nextMove(view, id).share ?? { obligations: 0, credits: 0 };
  const give = (kind: keyof Share) => (
    <label>
      <input
        type="number"
        aria-label={`${kind} for the child of thread ${id}`}
        min={0}
        max={held[kind]}
        value={share[kind]}
        onInput={({ currentTarget }) => {
          const amount = Math.max(0, Math.min(Math.trunc(currentTarget.valueAsNumber) || 0, 1e9));
          choices.value = { ...choices.value, [id]: { share: { ...share, [kind]: amount } } };
        }}
      />
      {kind}
    </label>
  );
  return (
    <>
      <div class="row small">
        <Button small onClick={() => take({ thread: id, ghost: "intro" })}>
          Make a pair
        </Button>
        <Button small onClick={() => take({ thread: id, ghost: "cancel" })}>
          Cancel a pair
        </Button>
        {aids.value && (
          <b class={safe ? "safe" : "unsafe"}>
            <Term name="safe">{safe ? "✓ safe" : "✗ not safe"}</Term>
          </b>
        )}
      </div>
      {atFork && (
        <div class="share row small">
          <Term name="share">The child gets</Term> {give("obligations")} {give("credits")}
        </div>
      )}
    </>
  );
}
