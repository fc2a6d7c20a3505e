// Where the states and the arrows between them go.

import type { StateGraph } from "../../../engine";
import { inGrid } from "./grid";
import { labelOf } from "./labels";
import { inLayers } from "./layers";

export type { Box, Route } from "./geometry";
export { LINE_HEIGHT, PADDING } from "./labels";

/** In a graph of more states, each has only a short label. */
const MOST_DETAILED = 14;

export type Layout = ReturnType<typeof draw>;

export function draw(graph: StateGraph) {
  const detailed = graph.nodes.length <= MOST_DETAILED;
  const boxes = graph.nodes.map((node) => ({ x: 0, y: 0, ...labelOf(node, detailed) }));
  const grid = detailed ? undefined : inGrid(graph, boxes);
  return { detailed, isGrid: grid !== undefined, ...(grid ?? inLayers(graph, boxes, detailed)) };
}
