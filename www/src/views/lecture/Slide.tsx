import "./slide.css";
import { effect } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { useEffect, useLayoutEffect } from "preact/hooks";
import { reveal } from "../../state/marks";
import { features, source } from "../../state/program";
import { latestRun, run, wantedMode } from "../../state/run";
import { aids, tab, verdictHidden } from "../../state/view";
import { Button, Lazy, Menu, MenuItem } from "../../ui";
import { Editor } from "../editor/Editor";
import { LastMove } from "../run/LastMove";
import { Memory } from "../run/Memory";
import { Repetition } from "../run/Remarks";
import { RunPane } from "../run/RunPane";
import { offeredTabs } from "../tabs";
import { Verdict } from "../verdict/Verdict";

/** Links store these as they do the ids of tabs. */
const [NO_VIEW, RULE] = ["none", "rule"];

export function ViewMenu() {
  const views = [
    { id: NO_VIEW, label: "None" },
    { id: RULE, label: "The last step's rule" },
    ...offeredTabs(),
  ];
  return (
    <Menu label="View">
      {views.map(({ id, label }) => (
        <MenuItem
          key={id}
          label={label}
          detail={id === tab.value ? "On show" : undefined}
          onSelect={() => (tab.value = id)}
        />
      ))}
    </Menu>
  );
}

interface Props {
  kind: "lecture" | "embed";
  /** Whether the scheduler and the speed are on show. */
  options?: boolean;
  /** Whether a verdict that is shown can be hidden. */
  canHide?: boolean;
  /** The tools above the program. */
  children: ComponentChildren;
}

/** The program, its run and one view of that, filling the window. */
export function Slide({ kind, options, canHide, children }: Props) {
  useHiddenVerdict();
  useEffect(() => effect(followRun), []);
  const view = offeredTabs().find(({ id }) => id === tab.value);
  const [shown, hidden, withRule] = [latestRun.value, verdictHidden.value, tab.value === RULE];
  return (
    <div class={options ? `slide ${kind} with-options` : `slide ${kind}`} style={programSize()}>
      <h1 class="visually-hidden">busywait</h1>
      <div class="slide-program">
        <div class="slide-tools row">{children}</div>
        <Editor />
        {shown && shown.memory.length > 0 && <Memory view={shown} />}
        {shown && !withRule && <LastMove view={shown} />}
        {shown && <Repetition view={shown} />}
        <div class="slide-verdict">
          <Verdict />
          {(hidden || canHide) && (
            <Button small title="V" onClick={() => (verdictHidden.value = !hidden)}>
              {hidden ? "Reveal the verdict" : "Hide the verdict"}
            </Button>
          )}
        </div>
      </div>
      <div class="slide-run">
        <RunPane brief />
        {shown && withRule && <LastMove view={shown} />}
        {view && (
          <section class="slide-view" aria-label={view.label} tabIndex={0}>
            <Lazy key={view.id} load={view.load} props={{}} />
          </section>
        )}
      </div>
    </div>
  );
}

function useHiddenVerdict() {
  useLayoutEffect(() => {
    const stop = effect(() => {
      // This also watches `aids`, which a screen that has just closed may still switch on.
      if (aids.value === verdictHidden.value) aids.value = !verdictHidden.value;
    });
    return () => {
      stop();
      verdictHidden.value = false;
      aids.value = true;
    };
  }, []);
}

/** Nobody scrolls with a clicker in their hand. */
function followRun() {
  const range = run.value?.last?.range;
  if (range) reveal(range);
}

/** The text's lines and columns, from which the style sheet works out the largest type that fits. */
function programSize() {
  const lines = source.value.trimEnd().split("\n", 200);
  const lengths = lines.map((line) => line.replace(/\s*(\/\/|#).*/, "").length).sort((a, b) => a - b);
  // A few long lines had better wrap than make all the others small.
  const columns = lengths[Math.floor(0.8 * lengths.length)] ?? 0;
  const wrapped = lengths.filter((length) => length > columns + 3).length;
  // Inferred assertions stand between the lines, and beside the commands.
  const inferred = features.value?.paper && wantedMode.value !== "plain";
  return {
    "--lines": lines.length * (inferred ? 2.5 : 1) + wrapped,
    "--columns": columns + (inferred ? 23 : 0),
  };
}
