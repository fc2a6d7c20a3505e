// What is written in a state's box.

import type { StateNode, StateThread } from "../../../engine";

export const LINE_HEIGHT = 14;
export const PADDING = 5;
const CHARACTER_WIDTH = 6.7;
const LINE_LENGTH = 32;
/** The places of all threads share one line, if it is no longer than this. */
const SHARED_LINE = 18;

/** A piece of a line, in the colour of a thread if it is about one. */
interface Piece {
  text: string;
  thread?: number;
}

export interface Label {
  width: number;
  height: number;
  lines: Piece[][];
}

const lengthOf = (line: Piece[]) => [...line.map(({ text }) => text).join("")].length;

function shorten(text: string) {
  const characters = [...text];
  return characters.length > LINE_LENGTH ? `${characters.slice(0, LINE_LENGTH - 1).join("")}…` : text;
}

/** Each thread with its line and its command, and then the variables by name. */
function inFull({ threads, memory }: StateNode): Piece[][] {
  const pool = threads.map(({ id, name, place, code, extra }) => {
    const where = memory.length > 0 && place !== code ? ` ${place}:` : "";
    return [{ text: shorten([`${name ?? id}${where}`, ...extra, code].join(" ")), thread: id }];
  });
  const values = memory.map(({ name, value }) => `${name} = ${value}`);
  const joined = values.join(", ");
  const cells = joined.length <= LINE_LENGTH ? [joined].filter(Boolean) : values.slice(0, 4).map(shorten);
  return [...pool, ...cells.map((text) => [{ text }])];
}

/** As in a textbook: each thread's line or label, and then the values of the variables. */
function inBrief({ threads, values }: StateNode): Piece[][] {
  const piece = ({ id, place, extra }: StateThread) => ({
    text: shorten([place, ...extra].join(" ")),
    thread: id,
  });
  const shared = threads.flatMap((thread, index) => [...(index > 0 ? [{ text: " · " }] : []), piece(thread)]);
  const places = lengthOf(shared) <= SHARED_LINE ? [shared] : threads.map((thread) => [piece(thread)]);
  return [...places, [{ text: shorten(values.join(" ")) }]].filter((line) => lengthOf(line) > 0);
}

export function labelOf(node: StateNode, detailed: boolean): Label {
  const ending = node.outcome === "running" ? [] : [[{ text: node.outcome }]];
  const lines = [...ending, ...(detailed ? inFull(node) : inBrief(node))];
  const width = Math.max(...lines.map(lengthOf)) * CHARACTER_WIDTH + 2 * PADDING;
  return { width, height: lines.length * LINE_HEIGHT + 2 * PADDING, lines };
}
