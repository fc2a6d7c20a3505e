import { useLayoutEffect, useRef } from "preact/hooks";
import type { RunView } from "../../engine";
import { hasOutline } from "../../state/outline";
import { features, parsed } from "../../state/program";
import { latestRun, playing, run } from "../../state/run";
import { goal } from "../../state/view";
import { Term } from "../../ui";
import { shownTab } from "../tabs";
import { Controls, Options } from "./Controls";
import { Pool } from "./cards/Pool";
import { useKeptFocus } from "./focus";
import { LastMove } from "./LastMove";
import { Ledger } from "./Ledger";
import { Memory } from "./Memory";
import { Repetition, Troubles } from "./Remarks";
import { useShortcuts } from "./shortcuts";
import "./marks";
import "./run.css";

/** With `brief`, it leaves out the memory, the last step and the cycle, which the screen shows elsewhere. */
export function RunPane({ brief }: { brief?: boolean }) {
  useShortcuts();
  const view = latestRun.value;
  const pane = useSteadyHeight(view !== undefined && !brief);
  useKeptFocus(pane, view !== undefined);
  return (
    <>
      <Controls />
      {view ? (
        <section class={run.value ? "run stack" : "run stack outdated"} aria-label="The run" ref={pane}>
          <Options view={view} />
          <Pool view={view} />
          {!brief && view.memory.length > 0 && <Memory view={view} />}
          {view.ledger && <Ledger ledger={view.ledger} exited={view.outcome === "exited"} />}
          {view.answers !== undefined && (
            <p class="ledger">
              <span class="caption">
                <Term name="progress">Progress steps</Term>
              </span>{" "}
              <b>{view.answers}</b>
            </p>
          )}
          <Troubles view={view} />
          {!brief && <LastMove view={view} rule={howRuleIsShown(view)} />}
          {!brief && <Repetition view={view} />}
        </section>
      ) : (
        parsed.value &&
        !parsed.value.features && <p class="muted">The threads appear here once the text is a program.</p>
      )}
    </>
  );
}

function howRuleIsShown({ mode }: RunView) {
  if (goal.value) return "asked";
  // A program with no proof has only a plain run, whatever mode was chosen before.
  if (mode === "plain" || !(features.value?.paper || hasOutline.value)) return "asked";
  return shownTab() === "trace" ? "named" : "drawn";
}

/** While the run plays, or the pointer is on the view below, the pane does not shrink and pull that view away. */
function useSteadyHeight(shown: boolean) {
  const pane = useRef<HTMLElement>(null);
  const height = useRef(0);
  useLayoutEffect(() => {
    if (!shown || !pane.current) return;
    // Measuring at each step would lay the page out twice.
    const observer = new ResizeObserver(([entry]) => (height.current = entry?.contentRect.height ?? 0));
    observer.observe(pane.current);
    return () => observer.disconnect();
  }, [shown]);
  useLayoutEffect(() => {
    if (!pane.current) return;
    const held = playing.peek() || pane.current.matches(":has(~ :hover)");
    pane.current.style.minHeight = held ? `${height.current}px` : "";
  });
  return pane;
}
