// The graph that is shown, and the state in it that the run is in.

import { computed, effect, signal } from "@preact/signals";
import { background, type Move, query, quick, type StateGraph } from "../../engine";
import { source, validSource } from "../../state/program";
import { loadRun, recording, run } from "../../state/run";

/** Where the part that is drawn begins, for a program with too many states to draw them all. */
const root = signal<{ source: string; moves: Move[] } | undefined>(undefined);

const rootMoves = () => (root.value?.source === source.value ? root.value.moves : []);

export const answer = query(background, "stateGraph", () =>
  validSource.value === undefined ? undefined : [validSource.value, rootMoves()],
);

const key = query(quick, "stateKey", () => (run.value ? [] : undefined));

let last: { source: string; graph: StateGraph } | undefined;

/** While the next part of a graph is on its way, the last one stays. Another program's graph never does. */
export const graph = computed(() => {
  const { value } = answer.value;
  if (value && value !== last?.graph) last = { source: source.value, graph: value };
  return last?.source === source.value ? last.graph : undefined;
});

/** The index of the node that the run is in, or -1. */
export const here = computed(
  () => graph.value?.nodes.findIndex((node) => node.key === key.value.latest) ?? -1,
);

/** Moves the drawn part along whenever the run reaches its edge. Returns the function that stops this. */
export function followRun() {
  return effect(() => {
    const drawn = answer.value.value;
    if (!drawn || drawn.whole || key.value.value === undefined) return;
    if (drawn.nodes[here.value]?.more === false) return;
    // It begins one step back, to show where the run came from.
    const { moves, at } = recording();
    const before = moves
      .slice(0, at)
      .filter((move) => !move.ghost)
      .slice(0, -1);
    if (JSON.stringify(before) !== JSON.stringify(rootMoves()))
      root.value = { source: source.value, moves: before };
  });
}

const movesTo = ({ root, nodes }: StateGraph, node: number) => [...root, ...(nodes[node]?.path ?? [])];

export function goTo(node: number) {
  const drawn = answer.peek().value;
  if (drawn) void loadRun(movesTo(drawn, node));
}

export function playCycle(index: number) {
  const drawn = answer.peek().value;
  const cycle = drawn?.cycles[index];
  if (!drawn || !cycle) return;
  const stem = movesTo(drawn, cycle.start);
  void loadRun([...stem, ...cycle.moves], stem.length);
}
