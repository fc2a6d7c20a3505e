import "./views.css";
import type { SignalView, SignalViews } from "../../engine";
import { reveal, setMarks } from "../../state/marks";
import { source } from "../../state/program";
import { Prose } from "../../ui";

/** The views of one thread that lead to a rejection. */
export function Views({ thread, earlier, leading, cycle, later }: SignalViews) {
  if (leading.length === 0) return null;
  return (
    <details class="views small">
      <summary>How {thread} gets there</summary>
      {earlier > 0 && <p class="muted">After {earlier.toLocaleString("en")} earlier views:</p>}
      <Lines views={leading} label="Views that lead there" />
      {cycle.length > 0 && (
        <div class="views-cycle">
          <p class="caption">Then, again and again</p>
          <Lines views={cycle} label="Views round the loop" />
          {later > 0 && <p class="muted">And {later.toLocaleString("en")} more.</p>}
        </div>
      )}
      {[...leading, ...cycle].some((view) => view.interference) && (
        <p class="muted">
          The check looks at one thread at a time, and lets another thread's step happen whenever the memory
          and the obligations fit. So this need not be a real run.
        </p>
      )}
    </details>
  );
}

function Lines({ views, label }: { views: SignalView[]; label: string }) {
  return (
    <ol aria-label={label}>
      {views.map((view, at) => (
        <li key={at} class={view.interference ? "interference" : undefined}>
          <Event {...view} />
          <span class="views-state">
            {view.values && <code>{view.values}</code>}
            <span>{view.owes.length > 0 ? `owes ${view.owes.join(", ")}` : "owes nothing"}</span>
          </span>
        </li>
      ))}
    </ol>
  );
}

/** Points at its command in the editor. */
function Event({ event, range }: SignalView) {
  if (!range) return <Prose text={event} />;
  const point = () => setMarks("views", source.peek(), [{ kind: "focus", ...range }]);
  const leave = () => setMarks("views", source.peek(), []);
  return (
    <button
      type="button"
      onClick={() => reveal(range)}
      onPointerEnter={point}
      onPointerLeave={leave}
      onFocus={point}
      onBlur={leave}
    >
      <Prose text={event} />
    </button>
  );
}
