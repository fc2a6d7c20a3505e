// Any graph, in layers from the start downwards.

import { graphlib, layout } from "@dagrejs/dagre";
import type { StateArrow, StateGraph } from "../../../engine";
import { along, type Box, type Drawing, type Point, type Route, rim, tipOf } from "./geometry";

/** Room on a node's right for the steps that lead back to it. */
const LOOP_WIDTH = 26;

/** A line through `bends` with its corners rounded. */
function curve(arrow: StateArrow, from: Box, bends: Point[], to: Box): Route {
  const [first = to, last = from] = [bends[0], bends.at(-1)];
  const [start, end] = [rim(from, first), rim(to, last)];
  const pieces = bends.map((bend, index) => {
    const next = bends[index + 1];
    const { x, y } = next ? along(bend, next, 0.5) : end;
    return `Q${bend.x},${bend.y} ${x},${y}`;
  });
  const afterFirst = bends[1] ? along(first, bends[1], 0.5) : end;
  const label = along(along(start, first, 0.45), along(first, afterFirst, 0.45), 0.45);
  return { arrow, path: `M${start.x},${start.y}${pieces.join("")}`, tip: tipOf(last, end), label };
}

/** The steps that lead back to a state share one loop, and their labels stand in a column on it. */
function loop(arrow: StateArrow, box: Box, index: number, count: number): Route {
  const x = box.x + box.width / 2;
  const [out, back] = [
    { x: x + 26, y: box.y - 20 },
    { x: x + 26, y: box.y + 20 },
  ];
  const end = { x, y: box.y + 7 };
  return {
    arrow,
    path: `M${x},${box.y - 7}C${out.x},${out.y} ${back.x},${back.y} ${end.x},${end.y}`,
    tip: tipOf(back, end),
    label: { x: x + 25, y: box.y + (index - (count - 1) / 2) * 11 },
  };
}

export function inLayers({ arrows }: StateGraph, boxes: Box[], detailed: boolean): Drawing {
  const loopsOf = (node: number) => arrows.filter(({ source, target }) => source === node && target === node);
  const placed = new graphlib.Graph({ multigraph: true });
  placed.setGraph({
    nodesep: detailed ? 22 : 12,
    edgesep: detailed ? 36 : 6,
    ranksep: 36,
    marginx: 10,
    marginy: 12,
  });
  for (const [index, { width, height }] of boxes.entries())
    placed.setNode(`${index}`, { width: width + (loopsOf(index).length ? 2 * LOOP_WIDTH - 22 : 0), height });

  // An arrow back toward the start is laid out the other way round, so that time runs down the page.
  const ends = ({ source, target }: StateArrow) =>
    [`${Math.min(source, target)}`, `${Math.max(source, target)}`] as const;
  for (const [index, arrow] of arrows.entries())
    if (arrow.source !== arrow.target) placed.setEdge(...ends(arrow), {}, `${index}`);
  layout(placed);

  for (const [index, box] of boxes.entries()) {
    const { x, y } = placed.node(`${index}`);
    Object.assign(box, { x, y });
  }
  const routes = arrows.flatMap((arrow, index) => {
    const [from, to] = [boxes[arrow.source], boxes[arrow.target]];
    if (!from || !to) return [];
    if (from === to) {
      const loops = loopsOf(arrow.source);
      return loop(arrow, from, loops.indexOf(arrow), loops.length);
    }
    const bends: Point[] = placed.edge(...ends(arrow), `${index}`).points.slice(1, -1);
    return curve(arrow, from, arrow.source < arrow.target ? bends : bends.reverse(), to);
  });
  const { width = 0, height = 0 } = placed.graph();
  return { width: width + 12, height: height + 8, boxes, routes };
}
