// The states of two threads as a grid: the first thread's steps go down, and the second's go right.
// States that differ only in their memory share a cell. They stand on its diagonal, so that arrows pass them.

import type { StateArrow, StateGraph } from "../../../engine";
import { along, type Box, type Drawing, type Point, type Route, rim, tipOf } from "./geometry";

const MOST_IN_A_CELL = 4;
/** The room between two rows or columns, and what each arrow that runs along there adds to it. */
const [GAP, LANE] = [17, 5];
const [MARGIN, CORNER] = [14, 6];

type Axis = "x" | "y";
const other = (axis: Axis) => (axis === "x" ? "y" : "x");
const sizeOf = (box: Box, axis: Axis) => (axis === "x" ? box.width : box.height);
const point = (axis: Axis, on: number, across: number) =>
  ({ [axis]: on, [other(axis)]: across }) as unknown as Point;

/** A state's column and row, and its place on that cell's diagonal. */
type Seat = Point & { slot: number };

/** Nothing unless the graph is whole, and has the same two threads from its start. */
export function inGrid(graph: StateGraph, boxes: Box[]): Drawing | undefined {
  const seats = seatsOf(graph);
  if (!seats) return undefined;
  const seat = (node: number) => seats[node] as Seat;

  // An arrow that does not go to the next cell runs in a lane before its row or column. A lane has one target.
  const lanes = { x: new Map<number, number[]>(), y: new Map<number, number[]>() };
  const longAxis = ({ source, target }: StateArrow) =>
    (["x", "y"] as const).find((axis) => {
      const [from, to] = [seat(source), seat(target)];
      return from[other(axis)] === to[other(axis)] && ![0, 1].includes(to[axis] - from[axis]);
    });
  for (const arrow of graph.arrows) {
    const axis = longAxis(arrow);
    if (!axis) continue;
    const line = seat(arrow.source)[other(axis)];
    lanes[other(axis)].set(line, [...new Set([...(lanes[other(axis)].get(line) ?? []), arrow.target])]);
  }
  const starts = { x: place("x", seats, boxes, lanes.x), y: place("y", seats, boxes, lanes.y) };

  const routes = graph.arrows.map((arrow) => {
    const [from, to, axis] = [boxes[arrow.source] as Box, boxes[arrow.target] as Box, longAxis(arrow)];
    if (from === to) return loop(arrow, from, arrow.thread === 0 ? -1 : 1);
    if (!axis) return straight(arrow, from, to);
    const line = seat(arrow.source)[other(axis)];
    const lane = lanes[other(axis)].get(line)?.indexOf(arrow.target) ?? 0;
    return alongLane(arrow, from, to, axis, (starts[other(axis)][line] ?? 0) - GAP / 2 - (lane + 0.5) * LANE);
  });
  return { width: (starts.x.at(-1) ?? 0) + MARGIN, height: (starts.y.at(-1) ?? 0) + MARGIN, boxes, routes };
}

function seatsOf({ whole, nodes, arrows }: StateGraph): Seat[] | undefined {
  if (!whole || nodes[0]?.threads.length !== 2 || arrows.some(({ thread }) => thread > 1)) return undefined;
  // A thread that has ended stands after all of its places.
  const [rows = [], columns = []] = [0, 1].map((thread) => {
    const ranks = nodes.map(
      ({ threads }) => threads.find(({ id }) => id === thread)?.rank ?? Number.MAX_VALUE,
    );
    const order = [...new Set(ranks)].sort((a, b) => a - b);
    return ranks.map((rank) => order.indexOf(rank));
  });
  const cells = nodes.map((_, node) => `${columns[node]} ${rows[node]}`);
  const inCell = (cell: string | undefined) => cells.flatMap((its, node) => (its === cell ? [node] : []));
  const fullest = Math.max(...cells.map((cell) => inCell(cell).length));
  if (fullest > MOST_IN_A_CELL) return undefined;

  // A state takes the slot of the one that it was first reached from, if that is free, so that the arrow is straight.
  const slots: number[] = [];
  for (const [node, cell] of cells.entries()) {
    const taken = inCell(cell).map((neighbour) => slots[neighbour]);
    const parent = arrows.find(({ target, source }) => target === node && source < node)?.source;
    const wanted = [slots[parent ?? 0] ?? 0, ...Array(fullest).keys()];
    slots.push(wanted.find((slot) => !taken.includes(slot)) ?? 0);
  }
  return slots.map((slot, node) => ({ x: columns[node] ?? 0, y: rows[node] ?? 0, slot }));
}

/** Sets one coordinate of each box. It gives where each row or column starts, and then where the last ends. */
function place(axis: Axis, seats: Seat[], boxes: Box[], lanes: Map<number, number[]>) {
  const starts: number[] = [];
  let at = MARGIN - GAP / 2;
  for (let line = 0; seats.some((seat) => seat[axis] === line); line++) {
    at += GAP - 3 + LANE * (lanes.get(line)?.length ?? 0);
    starts.push(at);
    for (let slot = 0; slot < MOST_IN_A_CELL; slot++) {
      const here = boxes.filter((_, node) => seats[node]?.[axis] === line && seats[node].slot === slot);
      const size = Math.max(0, ...here.map((box) => sizeOf(box, axis)));
      for (const box of here) box[axis] = at + size / 2;
      if (size > 0) at += size + 3;
    }
  }
  return [...starts, at];
}

function straight(arrow: StateArrow, from: Box, to: Box): Route {
  const [start, end] = [rim(from, to), rim(to, from)];
  const path = `M${start.x},${start.y}L${end.x},${end.y}`;
  return { arrow, path, tip: tipOf(start, end), label: along(start, end, 0.4) };
}

/** Leaves a box towards the lane, runs along that, and turns into the target. */
function alongLane(arrow: StateArrow, from: Box, to: Box, axis: Axis, lane: number): Route {
  const direction = Math.sign(to[axis] - from[axis]);
  // Off the middle of the side, where the straight arrows are.
  const door = (box: Box, side: number) =>
    point(axis, box[axis] + side * 0.3 * sizeOf(box, axis), box[other(axis)] - sizeOf(box, other(axis)) / 2);
  const [start, end] = [door(from, direction), door(to, direction)];
  const [turn, back] = [point(axis, start[axis], lane), point(axis, end[axis], lane)];
  const corner = (before: Point, at: Point, after: Point) => {
    const near = (far: Point) =>
      along(at, far, Math.min(0.5, CORNER / Math.hypot(far.x - at.x, far.y - at.y)));
    return `L${near(before).x},${near(before).y}Q${at.x},${at.y} ${near(after).x},${near(after).y}`;
  };
  const path = `M${start.x},${start.y}${corner(start, turn, back)}${corner(turn, back, end)}L${end.x},${end.y}`;
  return { arrow, path, tip: tipOf(back, end), label: along(turn, back, 0.5) };
}

/** A step that changes nothing is a small loop: at the top right corner for side 1, and at the bottom left for −1. */
function loop(arrow: StateArrow, box: Box, side: number): Route {
  const at = (dx: number, dy: number) => ({
    x: box.x + side * (box.width / 2 + dx),
    y: box.y - side * (box.height / 2 + dy),
  });
  const [start, out, back, end] = [at(-8, 0), at(-4, 18), at(22, 0), at(0, -8)];
  const path = `M${start.x},${start.y}C${out.x},${out.y} ${back.x},${back.y} ${end.x},${end.y}`;
  return { arrow, path, tip: tipOf(back, end), label: at(14, 12) };
}
