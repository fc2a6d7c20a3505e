import "./slide.css";
import { effect } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { latestRun } from "../../state/run";
import { aids, tab, verdictHidden } from "../../state/view";
import { Button, Lazy, Menu, MenuItem } from "../../ui";
import { Editor } from "../editor/Editor";
import { LastMove } from "../run/LastMove";
import { Memory } from "../run/Memory";
import { Repetition } from "../run/Remarks";
import { RunPane } from "../run/RunPane";
import { offeredTabs, shownTab } from "../tabs";
import { Verdict } from "../verdict/Verdict";
import { useFit } from "./fit";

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
          detail={id === shownTab() ? "Shown now" : undefined}
          onSelect={() => (tab.value = id)}
        />
      ))}
    </Menu>
  );
}

interface Props {
  kind: "lecture" | "embed";
  /** Whether the type grows with the window. */
  large: boolean;
  /** Whether the scheduler and the speed are shown. */
  options?: boolean;
  /** Whether a verdict that is shown can be hidden. */
  canHide?: boolean;
  /** The tools above the program. */
  children: ComponentChildren;
}

/** The program, its run and one view of that, filling the window. */
export function Slide({ kind, large, options = false, canHide, children }: Props) {
  const slide = useRef<HTMLDivElement>(null);
  useHiddenVerdict();
  useFit(slide, large, options);
  const view = offeredTabs().find(({ id }) => id === shownTab());
  const [shown, hidden, withRule] = [latestRun.value, verdictHidden.value, tab.value === RULE];
  const toggle = hidden ? "Reveal" : "Hide";
  return (
    <div class={options ? `slide ${kind} with-options` : `slide ${kind}`} ref={slide}>
      <h1 class="visually-hidden">busywait</h1>
      <div class="slide-program">
        <div class="slide-tools row">{children}</div>
        <Editor />
      </div>
      <div class="slide-notes">
        {shown && shown.memory.length > 0 && <Memory view={shown} />}
        {shown && !withRule && <LastMove view={shown} />}
        {shown && <Repetition view={shown} />}
      </div>
      <div class="slide-verdict">
        <Verdict />
        {(hidden || canHide) && (
          <Button
            small
            title="V"
            aria-label={`${toggle} the verdict`}
            onClick={() => (verdictHidden.value = !hidden)}
          >
            {toggle}
          </Button>
        )}
      </div>
      <div class="slide-run">
        <RunPane brief />
        {shown && withRule && <LastMove view={shown} rule="drawn" />}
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
