import type { StateArrow } from "../../../engine";
import type { Label } from "./labels";

export interface Point {
  x: number;
  y: number;
}

export type Box = Point & Label;

export interface Route {
  arrow: StateArrow;
  path: string;
  /** The end of the path, and the direction there in degrees. */
  tip: Point & { angle: number };
  label: Point;
}

export interface Drawing {
  width: number;
  height: number;
  boxes: Box[];
  routes: Route[];
}

export const along = (from: Point, to: Point, share: number) => ({
  x: from.x + (to.x - from.x) * share,
  y: from.y + (to.y - from.y) * share,
});

export const tipOf = (from: Point, to: Point) => ({
  ...to,
  angle: (Math.atan2(to.y - from.y, to.x - from.x) * 180) / Math.PI,
});

/** Where a line from a box's centre toward a point leaves it. */
export function rim(box: Box, toward: Point) {
  const [dx, dy] = [Math.abs(toward.x - box.x), Math.abs(toward.y - box.y)];
  return along(box, toward, Math.min(box.width / 2 / dx, box.height / 2 / dy));
}
