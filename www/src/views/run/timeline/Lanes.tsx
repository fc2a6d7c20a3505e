import type { Lane, RunView, Tick, TickShape } from "../../../engine";
import { seek } from "../../../state/run";
import { aids, verdictHidden } from "../../../state/view";
import { threadColour } from "../../../ui";
import { Memo } from "../../../ui/Memo";

/** In pixels at the page's ordinary size. */
export const COLUMN = 22;
const [LANE, TOP, AXIS, CHARACTER] = [24, 20, 18, 7];
const LONGEST_NAME = 24;

/** The drawing widens by this many columns at a time, since a new width lays all of it out again. */
const GROWTH = 10;

export type Sight = readonly [top: number, bottom: number];

export const SHAPES: Record<TickShape, { path: string; name: string }> = {
  step: { path: "m-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0", name: "step" },
  spin: { path: "m-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0", name: "busy-waiting" },
  ghost: { path: "m0-6 6 6-6 6-6-6z", name: "ghost step" },
  flush: { path: "m-4.5-4.5h9v9h-9z", name: "flush" },
  progress: { path: "m0-7 7 12h-14z", name: "progress step" },
  end: { path: "m-1.5-7h3v14h-3z", name: "end of thread" },
  exit: { path: "m-5-5 10 10m0-10-10 10", name: "exit" },
};

/** The steps still to come would tell how the run ends, so they are hidden with the verdict. */
export function shownTicks({ timeline: { first, ticks }, at }: RunView) {
  return verdictHidden.value ? ticks.slice(0, at - first) : ticks;
}

/** The timeline's drawing. Of its lanes, only those between the two heights of `sight` are drawn. */
export function Lanes({ view, sight }: { view: RunView; sight: Sight }) {
  const { first, lanes } = view.timeline;
  const ticks = shownTicks(view);
  const end = first + ticks.length;
  const titles = new Map(lanes.map(({ thread, name }) => [thread, name]));
  const names = 12 + CHARACTER * Math.min(Math.max(8, ...lanes.map(({ name }) => name.length)), LONGEST_NAME);
  const rows = new Map(lanes.map(({ thread }, row) => [thread, TOP + (row + 0.5) * LANE]));
  const y = (thread: number) => rows.get(thread) ?? 0;
  /** The middle of the step after which `count` have been taken. */
  const x = (count: number) => names + (Math.min(Math.max(count, first), end) - first + 0.5) * COLUMN;
  const width = names + Math.ceil((ticks.length + 4) / GROWTH) * GROWTH * COLUMN;
  const bottom = TOP + lanes.length * LANE;
  const cycle = cycleOf(view);
  const isSeen = (...heights: number[]) =>
    Math.max(...heights) > sight[0] - LANE && Math.min(...heights) < sight[1] + LANE;
  const seen = lanes.filter(({ thread }) => isSeen(y(thread)));

  function onClick({ currentTarget, clientX }: MouseEvent & { currentTarget: SVGSVGElement }) {
    const box = currentTarget.getBoundingClientRect();
    seek(first + Math.max(0, Math.floor((((clientX - box.left) * width) / box.width - names) / COLUMN)));
  }

  // A life that goes on is drawn to the edge and covered from the last step on, so that a step does not change it.
  const ending = ticks.at(-1)?.shape === "end" ? ticks.at(-1)?.thread : undefined;
  const life = ({ thread, lives }: Lane) =>
    lives
      .filter(([from]) => from <= end)
      .map(([from, to]) => `M${x(from)} ${y(thread)}H${to >= end && thread !== ending ? width : x(to)}`)
      .join("");
  const lives = seen.map(life);
  const band = (from: number, to: number) => ({ x: from, width: to - from, y: TOP, height: bottom - TOP });

  function mark({ thread, rule, shape, forked }: Tick, index: number) {
    const count = first + index + 1;
    const [across, down, ahead] = [x(count), y(thread), count > view.at];
    const child = forked === undefined ? undefined : { colour: threadColour(forked), y: y(forked) };
    const isNumbered = (count - 1) % 5 === 0;
    if (!isSeen(down, child?.y ?? down) && !(isNumbered && isSeen(bottom))) return null;
    return (
      <Memo
        key={count}
        on={[across, down, bottom, thread, rule, shape, forked, child?.y, ahead, titles.get(thread)].join()}
      >
        {() => (
          <g class={ahead ? "ahead" : undefined} style={{ color: threadColour(thread) }}>
            <title>{`Step ${count - 1}: ${titles.get(thread)}, ${rule}`}</title>
            {child && (
              <path class="branch" style={{ color: child.colour }} d={`M${across} ${down}V${child.y}`} />
            )}
            <path class={`tick ${shape}`} d={`M${across} ${down}${SHAPES[shape].path}`} />
            {isNumbered && (
              <text class="axis" x={across} y={bottom + AXIS - 4}>
                {count - 1}
              </text>
            )}
          </g>
        )}
      </Memo>
    );
  }

  return (
    <svg
      viewBox={`0 0 ${width} ${bottom + AXIS}`}
      style={{ width: `${width / 16}rem` }}
      onClick={onClick}
      aria-hidden="true"
    >
      {cycle && cycle.end > first && cycle.start < end && (
        <g class="cycle">
          <rect {...band(x(cycle.start) + COLUMN / 2, x(cycle.end) + COLUMN / 2)} rx={4} />
          <text x={x(cycle.start) + COLUMN / 2} y={TOP - 6}>
            {cycle.label}
          </text>
        </g>
      )}
      <rect
        class="cursor"
        data-screen-only
        {...band(x(view.at) - COLUMN / 2, x(view.at) + COLUMN / 2)}
        rx={4}
      />
      <Memo on={`${seen.map(({ thread }) => thread)} ${lives}`}>
        {() =>
          seen.map(({ thread }, row) => (
            <path key={thread} class="life" style={{ color: threadColour(thread) }} d={lives[row]} />
          ))
        }
      </Memo>
      <rect class="cover" {...band(x(end) + COLUMN / 2 + 1, width)} />
      {ticks.map(mark).filter(Boolean)}
      <Memo on={`${seen.map(({ thread, name }) => [y(thread), thread, name])} ${names} ${bottom}`}>
        {() => (
          <g class="lane-names">
            <rect class="cover" data-screen-only width={names - 4} height={bottom + AXIS} />
            {seen.map(({ thread, name }) => (
              <text key={thread} y={y(thread) + 4} style={{ color: threadColour(thread) }}>
                {name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME - 1)}…` : name}
              </text>
            ))}
          </g>
        )}
      </Memo>
    </svg>
  );
}

function cycleOf({ cycleStart, length, repeat, at }: RunView) {
  if (cycleStart !== undefined && !verdictHidden.value)
    return { start: cycleStart, end: length, label: "cycle" };
  const fairness = repeat?.fair ? "fair cycle" : "unfair cycle";
  return repeat && { start: repeat.start, end: at, label: aids.value ? fairness : "cycle" };
}
