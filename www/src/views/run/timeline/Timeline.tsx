import { useLayoutEffect, useRef } from "preact/hooks";
import { latestRun } from "../../../state/run";
import { Button } from "../../../ui";
import { savePicture } from "../../../ui/picture";
import { Scrubber } from "../Scrubber";
import { COLUMN, Lanes, SHAPES, shownTicks } from "./Lanes";
import "./timeline.css";

export function Timeline() {
  const view = latestRun.value;
  const frame = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    // Measuring now would lay the page out twice.
    const request = requestAnimationFrame(() => frame.current && keepCursorInView(frame.current));
    return () => cancelAnimationFrame(request);
  });
  if (!view) return null;

  const { at, length, timeline } = view;
  const used = new Set(shownTicks(view).map(({ shape }) => shape));
  const save = () => {
    const drawing = frame.current?.querySelector("svg");
    if (drawing) savePicture("timeline.svg", drawing);
  };
  return (
    <div class="stack">
      <div
        class="timeline"
        ref={frame}
        onScroll={keepNamesInView}
        role="slider"
        tabIndex={0}
        aria-label="Place in the run"
        aria-valuemin={0}
        aria-valuemax={length}
        aria-valuenow={at}
        aria-valuetext={`after ${at} of ${length} steps`}
      >
        <Lanes view={view} />
      </div>
      {timeline.ticks.length < length && <Scrubber view={view} />}
      <div class="legend row small muted">
        {length === 0 && "Each step will appear on its thread's lane. Click one to go back to it."}
        {[...used].map((shape) => (
          <span key={shape}>
            <svg viewBox="-8 -8 16 16" aria-hidden="true">
              <path class={`tick ${shape}`} d={`M0 0${SHAPES[shape].path}`} />
            </svg>
            {SHAPES[shape].name}
          </span>
        ))}
        {length > 0 && (
          <Button small kind="quiet" onClick={save}>
            Save as SVG
          </Button>
        )}
      </div>
    </div>
  );
}

function keepNamesInView({ currentTarget: box }: { currentTarget: HTMLElement }) {
  const drawing = box.querySelector("svg");
  const scale = drawing ? drawing.viewBox.baseVal.width / drawing.getBoundingClientRect().width : 1;
  drawing
    ?.querySelector<SVGElement>(".lane-names")
    ?.style.setProperty("translate", `${box.scrollLeft * scale}px`);
}

function keepCursorInView(box: HTMLElement) {
  const cursor = box.querySelector(".cursor")?.getBoundingClientRect();
  if (!cursor) return;
  const { left, right } = box.getBoundingClientRect();
  const names = box.querySelector(".lane-names")?.getBoundingClientRect().width ?? 0;
  // By half a frame at a time, so that most steps leave the drawing where it is.
  if (cursor.right + COLUMN > right || cursor.left - names < left)
    box.scrollLeft += cursor.left - (left + right) / 2;
}
