import type { RefObject } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import type { LadderWait } from "../../engine";
import { threadColour } from "../../ui";

interface Point {
  x: number;
  y: number;
}

/** A cubic curve. */
type Curve = [Point, Point, Point, Point];

/** In pixels: the space left at each end, and the least that a curve swings out. */
const GAP = 3;
const SWING = 22;

/** Leaves and arrives from above or below, or swings round where both ends are in one row or column. */
function curve(from: DOMRect, to: DOMRect): Curve {
  const [fromX, toX] = [from.x + from.width / 2, to.x + to.width / 2];
  const through = (start: Point, end: Point, out: Point, back: Point): Curve => [
    start,
    { x: start.x + out.x, y: start.y + out.y },
    { x: end.x + back.x, y: end.y + back.y },
    end,
  ];
  if (Math.abs(fromX - toX) < GAP) {
    const spread = from.y === to.y ? from.height / 4 : 0;
    const start = { x: from.right + GAP, y: from.y + from.height / 2 - spread };
    const end = { x: to.right + GAP, y: to.y + to.height / 2 + spread };
    return through(start, end, { x: SWING, y: -2 * spread }, { x: SWING, y: 2 * spread });
  }
  // Arrows to the right and to the left keep to their own sides, so that a ring of two stays open.
  const side = Math.sign(toX - fromX);
  if (to.top > from.bottom) {
    const start = { x: fromX + (side * from.width) / 4, y: from.bottom + GAP };
    const end = { x: toX, y: to.top - GAP };
    const reach = Math.max(SWING, (end.y - start.y) / 2);
    return through(start, end, { x: 0, y: reach / 2 }, { x: 0, y: -reach });
  }
  if (to.bottom < from.top) {
    const start = { x: side > 0 ? from.right + GAP : from.left - GAP, y: from.y + from.height / 2 };
    const end = { x: toX + (side * to.width) / 4, y: to.bottom + GAP };
    return through(start, end, { x: (end.x - start.x) * 0.8, y: 0 }, { x: 0, y: (start.y - end.y) * 0.8 });
  }
  const edge = (box: DOMRect) => (side > 0 ? box.top - GAP : box.bottom + GAP);
  const arch = { x: 0, y: -side * SWING };
  const start = { x: fromX + (side * from.width) / 4, y: edge(from) };
  return through(start, { x: toX - (side * to.width) / 4, y: edge(to) }, arch, arch);
}

function measure(table: HTMLElement, waits: LadderWait[]) {
  const origin = (table.parentElement ?? table).getBoundingClientRect();
  /** The rung of a signal in a thread's column, or else the thread's heading. */
  const box = (thread: number | undefined, signal: string | undefined) => {
    const selector =
      signal === undefined
        ? `[data-lane="${thread}"]`
        : `[data-signal="${CSS.escape(signal)}"][data-owner="${thread ?? "none"}"]`;
    const found = table.querySelector(selector)?.getBoundingClientRect();
    return found && new DOMRect(found.x - origin.x, found.y - origin.y, found.width, found.height);
  };
  return waits.flatMap((wait) => {
    const [from, to] = [box(wait.thread, wait.owes), box(wait.owner, wait.signal)];
    return from && to ? [{ wait, curve: curve(from, to) }] : [];
  });
}

interface Props {
  table: RefObject<HTMLElement | null>;
  waits: LadderWait[];
  ring: number[];
}

/** Drawn over the table. The list below it says the same in words. */
export function Arrows({ table, waits, ring }: Props) {
  const [arrows, setArrows] = useState<ReturnType<typeof measure>>([]);
  useLayoutEffect(() => {
    const element = table.current;
    if (!element) return;
    const draw = () => setArrows(measure(element, waits));
    const observer = new ResizeObserver(draw);
    observer.observe(element);
    draw();
    return () => observer.disconnect();
  }, [table, waits]);
  return (
    <svg class="ladder-arrows" aria-hidden="true">
      {arrows.map(({ wait, curve: [start, out, back, end] }) => {
        const degrees = (Math.atan2(end.y - back.y, end.x - back.x) * 180) / Math.PI;
        // Without a signal there is no level to go down, and only a ring is wrong.
        const isFine = wait.signal === undefined ? !ring.includes(wait.thread) : wait.descends;
        return (
          <g
            key={wait.thread}
            class={isFine ? "down" : "not-down"}
            style={{ color: isFine ? threadColour(wait.thread) : "var(--bad)" }}
          >
            <path d={`M${start.x} ${start.y}C${out.x} ${out.y} ${back.x} ${back.y} ${end.x} ${end.y}`} />
            <polygon points="1,0 -8,-4 -8,4" transform={`translate(${end.x} ${end.y}) rotate(${degrees})`} />
          </g>
        );
      })}
    </svg>
  );
}
