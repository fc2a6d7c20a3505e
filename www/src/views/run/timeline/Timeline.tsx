import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { latestRun } from "../../../state/run";
import { Button } from "../../../ui";
import { savePicture } from "../../../ui/picture";
import { Scrubber } from "../Scrubber";
import { COLUMN, Lanes, SHAPES, type Sight, shownTicks } from "./Lanes";
import "./timeline.css";

const EVERYTHING: Sight = [0, Infinity];
/** What is drawn moves by this many pixels at a time. */
const BAND = 200;

export function Timeline() {
  const view = latestRun.value;
  const frame = useRef<HTMLDivElement>(null);
  const [sight, setSight] = useState<Sight>([0, 2 * BAND]);
  const [saving, setSaving] = useState(false);

  function look() {
    const [top, bottom] = frame.current ? sightOf(frame.current) : sight;
    if (top !== sight[0] || bottom !== sight[1]) setSight([top, bottom]);
  }
  useLayoutEffect(() => {
    // Measuring now would lay the page out twice.
    const request = requestAnimationFrame(() => {
      if (frame.current) keepCursorInView(frame.current);
      look();
    });
    return () => cancelAnimationFrame(request);
  });
  useLayoutEffect(() => {
    const drawing = frame.current?.querySelector("svg");
    if (saving && drawing) savePicture("timeline.svg", drawing);
    setSaving(false);
  }, [saving]);
  if (!view) return null;

  const { at, length, timeline } = view;
  const used = new Set(shownTicks(view).map(({ shape }) => shape));
  return (
    <div class="stack">
      <div
        class="timeline"
        ref={frame}
        onScroll={({ currentTarget }) => {
          keepNamesInView(currentTarget);
          look();
        }}
        role="slider"
        tabIndex={0}
        aria-label="Place in the run"
        aria-valuemin={0}
        aria-valuemax={length}
        aria-valuenow={at}
        aria-valuetext={`after ${at} of ${length} steps`}
      >
        <Lanes view={view} sight={saving ? EVERYTHING : sight} />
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
          <Button small kind="quiet" onClick={() => setSaving(true)}>
            Save as SVG
          </Button>
        )}
      </div>
    </div>
  );
}

/** The drawing's units in a pixel of the screen. */
function scaleOf(box: HTMLElement) {
  const drawing = box.querySelector("svg");
  return (drawing && drawing.viewBox.baseVal.width / drawing.getBoundingClientRect().width) ?? 1;
}

function sightOf(box: HTMLElement): Sight {
  const bands = (pixels: number) => (pixels * scaleOf(box)) / BAND || 0;
  const [top, bottom] = [bands(box.scrollTop), bands(box.scrollTop + box.clientHeight)];
  return [Math.floor(top) * BAND, Math.max(2, Math.ceil(bottom)) * BAND];
}

function keepNamesInView(box: HTMLElement) {
  box
    .querySelector<SVGElement>(".lane-names")
    ?.style.setProperty("translate", `${box.scrollLeft * scaleOf(box)}px`);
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
