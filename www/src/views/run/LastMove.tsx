import { signal } from "@preact/signals";
import { Fragment } from "preact";
import type { Configuration, LastMove as Last, RunView } from "../../engine";
import { opened, parsed } from "../../state/program";
import { isScheduledByHand } from "../../state/view";
import { Prose, Term, threadColour } from "../../ui";
import { allStuck } from "./Remarks";

const ruleAsked = signal(false);
opened.subscribe(() => (ruleAsked.value = false));

interface Props {
  view: RunView;
  /** How the step's rule is shown. With "asked", a button shows and hides it. */
  rule?: "drawn" | "named" | "asked";
}

export function LastMove({ view, rule }: Props) {
  const { last, at, outcome } = view;
  if (parsed.value && !parsed.value.features) {
    return <p class="last-move muted">This run is from before your edit. Fix the text to step again.</p>;
  }
  if (!last) {
    if (allStuck(view)) return null;
    return (
      <p class="last-move muted">
        {isScheduledByHand.value
          ? "Press Step on a thread's card to move that thread."
          : "Press Step and the scheduler picks a thread. Or pick one yourself, with the Step on its card."}
      </p>
    );
  }
  const how = outcome === "faulted" ? undefined : rule;
  return (
    <section class={outcome === "faulted" ? "last-move faulted" : "last-move"} aria-label="The last step">
      <p>
        <span class="caption">Step {at - 1}</span> <Prose text={last.sentence} />
        {outcome === "faulted" && " A fault ends the program."}
        {how === "named" && (
          <span class="small muted">
            {" "}
            <Term name={last.rule} />
          </span>
        )}
        {how === "asked" && (
          <>
            {" "}
            <button
              type="button"
              class="term small muted"
              onClick={() => (ruleAsked.value = !ruleAsked.value)}
            >
              {ruleAsked.value ? "Hide the rule" : "Show the rule"}
            </button>
          </>
        )}
      </p>
      {(how === "drawn" || (how === "asked" && ruleAsked.value)) && <Rule last={last} />}
    </section>
  );
}

/** The rule with this step's values in place of its variables. */
function Rule({ last: { rule, premises, before, after } }: { last: Last }) {
  return (
    <div class="rule-instance">
      <div class="inference">
        <div class="premises math">
          {premises.map((premise) => (
            <span key={premise}>{premise}</span>
          ))}
        </div>
        <div class="conclusion">
          <Side side={before} />
          <span class="math">⇝</span>
          {after.length === 0 && (
            <span class="math">{rule.endsWith("Exit") ? "∅" : "gone from the pool"}</span>
          )}
          {after.map((side, index) => (
            <Fragment key={side.thread}>
              {index > 0 && <span class="math">and</span>}
              <Side side={side} />
            </Fragment>
          ))}
        </div>
      </div>
      <span class="math">
        <Term name={rule} />
      </span>
    </div>
  );
}

function Side({ side: { thread, held, continuation } }: { side: Configuration }) {
  const credits = held?.credits === 1 ? " ∗ credit" : held?.credits ? ` ∗ credit(${held.credits})` : "";
  return (
    <span class="side" style={{ "--thread": threadColour(thread) }}>
      {held && (
        <span class="math">
          obs({held.obligations}){credits},{" "}
        </span>
      )}
      <code>{continuation}</code>
    </span>
  );
}
