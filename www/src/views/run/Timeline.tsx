import { useLayoutEffect, useRef } from "preact/hooks";
import type { RunView, Tick, TickShape } from "../../engine";
import { latestRun, seek } from "../../state/run";
import { aids } from "../../state/view";
import { Button, threadColour } from "../../ui";
import { savePicture } from "../../ui/picture";
import "./timeline.css";

/** In pixels at the page's ordinary size. */
const [COLUMN, LANE, NAMES, TOP, AXIS] = [22, 24, 68, 20, 18];

const SHAPES: Record<TickShape, { path: string; name: string }> = {
  step: { path: "m-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0", name: "step" },
  spin: { path: "m-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0", name: "busy-waiting" },
  ghost: { path: "m0-6 6 6-6 6-6-6z", name: "ghost step" },
  answer: { path: "m0-7 7 12h-14z", name: "answer" },
  end: { path: "m-1.5-7h3v14h-3z", name: "end of thread" },
  exit: { path: "m-5-5 10 10m0-10-10 10", name: "exit" },
};

export function Timeline() {
  const view = latestRun.value;
  const frame = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const [box, cursor] = [frame.current, frame.current?.querySelector(".cursor")?.getBoundingClientRect()];
    if (!box || !cursor) return;
    const { left, right } = box.getBoundingClientRect();
    box.scrollLeft +=
      Math.max(0, cursor.right + 2 * COLUMN - right) + Math.min(0, cursor.left - NAMES - left);
  });
  if (!view) return null;

  const { at, length, timeline } = view;
  const used = new Set(timeline.ticks.map(({ shape }) => shape));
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
      {timeline.ticks.length < length && (
        <input
          type="range"
          class="scrubber"
          aria-label="Place in the whole run"
          max={length}
          value={at}
          onInput={({ currentTarget }) => seek(currentTarget.valueAsNumber)}
        />
      )}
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

function Lanes({ view }: { view: RunView }) {
  const { first, ticks, lanes } = view.timeline;
  const end = first + ticks.length;
  const rows = new Map(lanes.map(({ thread }, row) => [thread, TOP + (row + 0.5) * LANE]));
  const y = (thread: number) => rows.get(thread) ?? 0;
  /** The middle of the step after which `count` have been taken. */
  const x = (count: number) => NAMES + (Math.min(Math.max(count, first), end) - first + 0.5) * COLUMN;
  const [width, bottom] = [x(end) + 3 * COLUMN, TOP + lanes.length * LANE];
  const stored = view.cycleStart !== undefined;
  const cycle = stored
    ? { start: view.cycleStart ?? 0, end: view.length }
    : view.repeat && { ...view.repeat, end: view.at };
  const label = !aids.value || stored ? "cycle" : view.repeat?.fair ? "fair cycle" : "unfair cycle";

  function onClick({ currentTarget, clientX }: MouseEvent & { currentTarget: SVGSVGElement }) {
    const box = currentTarget.getBoundingClientRect();
    seek(first + Math.max(0, Math.floor((((clientX - box.left) * width) / box.width - NAMES) / COLUMN)));
  }

  const mark = ({ thread, rule, shape, forked }: Tick, index: number) => {
    const [count, across] = [first + index + 1, x(first + index + 1)];
    return (
      <g key={count} class={count > view.at ? "ahead" : undefined} style={{ color: threadColour(thread) }}>
        <title>{`Step ${count - 1}: thread ${thread}, ${rule}`}</title>
        {forked !== undefined && (
          <path
            class="branch"
            style={{ color: threadColour(forked) }}
            d={`M${across} ${y(thread)}V${y(forked)}`}
          />
        )}
        <path class={`tick ${shape}`} d={`M${across} ${y(thread)}${SHAPES[shape].path}`} />
        {(count - 1) % 5 === 0 && (
          <text class="axis" x={across} y={bottom + AXIS - 4}>
            {count - 1}
          </text>
        )}
      </g>
    );
  };

  return (
    <svg
      viewBox={`0 0 ${width} ${bottom + AXIS}`}
      style={{ width: `${width / 16}rem` }}
      onClick={onClick}
      aria-hidden="true"
    >
      {cycle && cycle.end > first && cycle.start < end && (
        <g class="cycle">
          <rect
            x={x(cycle.start) + COLUMN / 2}
            width={x(cycle.end) - x(cycle.start)}
            y={TOP}
            height={bottom - TOP}
            rx={4}
          />
          <text x={x(cycle.start) + COLUMN / 2} y={TOP - 6}>
            {label}
          </text>
        </g>
      )}
      <rect
        class="cursor"
        data-screen-only
        x={x(view.at) - COLUMN / 2}
        width={COLUMN}
        y={TOP}
        height={bottom - TOP}
        rx={4}
      />
      {lanes.map(({ thread, lives }) => (
        <g key={thread} style={{ color: threadColour(thread) }}>
          <path
            class="life"
            d={lives
              .map(
                ([from, to]) =>
                  `M${x(from) - (from > first ? 0 : 6)} ${y(thread)}H${x(to) + (to === end && view.outcome === "running" ? COLUMN / 2 : 0)}`,
              )
              .join("")}
          />
        </g>
      ))}
      {ticks.map(mark)}
      <g class="lane-names">
        <rect data-screen-only width={NAMES - 4} height={bottom + AXIS} />
        {lanes.map(({ thread }) => (
          <text key={thread} y={y(thread) + 4} style={{ color: threadColour(thread) }}>
            Thread {thread}
          </text>
        ))}
      </g>
    </svg>
  );
}
