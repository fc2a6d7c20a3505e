import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { OrderDrawing, OrderNode, OrderRow, OrderShape, Share } from "../../engine";
import { threadColour } from "../../ui";
import { change } from "./state";

/** In pixels at the page's ordinary size. */
const [COLUMN, ROW, TOP, RADIUS] = [74, 60, 24, 12];
/** A wide graph shrinks this far before it scrolls. */
const SHRINK = 0.75;
/** About the width of a letter in a thread's name. */
const LETTER = 7;

const CIRCLE = "m-12 0a12 12 0 1 0 24 0a12 12 0 1 0-24 0";
const OUTLINES: Partial<Record<OrderShape, string>> = {
  ghost: "m0-14 14 14-14 14-14-14z",
  fold: "m-10-10h20a10 10 0 0 1 0 20h-20a10 10 0 0 1 0-20",
};
const ENDINGS: Partial<Record<OrderShape, string>> = { pending: "pending", "cut-off": "cut off" };

const x = (column: number) => column * COLUMN;
const y = (row: number) => TOP + row * ROW;
const keyOf = (row: OrderRow, node: OrderNode) => `${row.lane}.${node.index}`;
const isInside = ({ membership }: OrderNode) => membership === "inside" || membership === "leaf";
/** `RA-ST-Fork` is `Fork`, and `GS-ObCredIntro` is `Intro`. */
const shortRule = (rule = "") => rule.replace(/^.*-(ObCred)?/, "");

/** How far a node's outline is from its middle, along the row. */
function reach({ shape, membership }: OrderNode) {
  if (membership === "leaf" || membership === "missing") return RADIUS + 4.5;
  return shape === "fold" ? 20 : shape === "ghost" ? 14 : RADIUS;
}

function toggle({ lane }: OrderRow, node: OrderNode) {
  change(isInside(node) ? { remove: [lane, node.index] } : { add: [lane, node.index + node.count - 1] });
}

export function Drawing({ drawing: { rows }, hasPrefix }: { drawing: OrderDrawing; hasPrefix: boolean }) {
  const frame = useRef<HTMLDivElement>(null);
  const [focused, setFocused] = useState("0.0");
  const tabStop = rows.some((row) => row.nodes.some((node) => keyOf(row, node) === focused))
    ? focused
    : "0.0";
  const followed = rows.flatMap(({ nodes }) => nodes.filter(({ last, lit }) => last || lit));
  useLayoutEffect(() => {
    const box = frame.current;
    const node = box?.querySelector(".lit") ?? box?.querySelector(".last");
    if (box && node) scrollWithin(box, node);
  }, [followed.map(({ description, lit }) => `${description} ${lit}`).join()]);

  function onKeyDown(event: KeyboardEvent, row: number, at: number) {
    const to = neighbour(rows, row, at, event.key);
    const [own, node] = [rows[row], rows[row]?.nodes[at]];
    if (to) frame.current?.querySelector<SVGElement>(`[data-node="${to}"]`)?.focus();
    else if (own && node && [" ", "Enter"].includes(event.key) && !event.altKey) toggle(own, node);
    else return;
    event.preventDefault();
  }

  const nameWidth = ({ name }: OrderRow) => LETTER * `Thread ${name}`.length;
  const left = Math.min(...rows.map((row) => x(row.column) - namesGap(row) - nameWidth(row))) - 4;
  const width = x(Math.max(...rows.map(({ column, nodes }) => column + nodes.length))) + 22 - left;
  return (
    <div class={hasPrefix ? "order-drawing chosen" : "order-drawing"} ref={frame}>
      <svg
        viewBox={`${left} 0 ${width} ${y(rows.length) - TOP}`}
        style={{ width: `clamp(${(SHRINK * width) / 16}rem, 100%, ${width / 16}rem)` }}
        role="group"
        aria-label="Program order graph. The arrow keys move, and Space puts a node into the prefix or takes it out."
      >
        {rows.map((row, number) =>
          row.nodes.map((node, at) => (
            <g
              key={keyOf(row, node)}
              class={["node", node.shape, node.membership, node.lit && "lit", node.last && "last"]
                .filter(Boolean)
                .join(" ")}
              style={{ color: threadColour(row.thread) }}
              transform={`translate(${x(row.column + at)} ${y(number)})`}
              data-node={keyOf(row, node)}
              role="checkbox"
              aria-checked={isInside(node)}
              aria-label={node.membership === "leaf" ? `${node.description}, a leaf` : node.description}
              tabindex={keyOf(row, node) === tabStop ? 0 : -1}
              onFocus={() => setFocused(keyOf(row, node))}
              onKeyDown={(event) => onKeyDown(event, number, at)}
              // A click leaves the focus where it is, so that the arrow keys go on stepping the run.
              onMouseDown={(event) => event.preventDefault()}
              onClick={() => toggle(row, node)}
            >
              <Node node={node} />
            </g>
          )),
        )}
        {rows.map((row, number) => (
          <Edges key={row.lane} row={row} number={number} rows={rows} />
        ))}
      </svg>
    </div>
  );
}

/** A child's name stands to the left of the edge that comes down to it. */
function namesGap({ parent }: OrderRow) {
  return parent === undefined ? 2 * RADIUS : COLUMN - 2 * RADIUS;
}

function Edges({ row, number, rows }: { row: OrderRow; number: number; rows: OrderRow[] }) {
  const [start, level] = [x(row.column), y(number)];
  const edge = (from: string, end: number, to: OrderNode, thread: number) => (
    <g class={isInside(to) ? "edge inside" : "edge"} style={{ color: threadColour(thread) }}>
      <path d={`${from}H${end - reach(to) - 4}`} />
      <path class="head" d={`M${end - reach(to) - 1} ${level}l-7-3.500v7z`} />
    </g>
  );
  const first = row.nodes[0];
  const parent =
    row.parent === undefined ? undefined : { top: y(row.parent), thread: rows[row.parent]?.thread ?? 0 };
  return (
    <g class="edges">
      <text class="name" x={start - namesGap(row)} y={level} style={{ color: threadColour(row.thread) }}>
        Thread {row.name}
      </text>
      {first &&
        parent &&
        edge(
          `M${start - COLUMN + 10} ${parent.top + 7}q20 10 20 27V${level - 14}q0 14 14 14`,
          start,
          first,
          parent.thread,
        )}
      {row.nodes.map((node, at) => {
        const [next, from] = [row.nodes[at + 1], start + x(at)];
        return (
          <g key={node.index}>
            {next && edge(`M${from + reach(node)} ${level}`, from + COLUMN, next, row.thread)}
            {node.shape === "fork-away" && <path class="stub" d={`M${from + 10} ${level + 7}q20 10 20 24`} />}
            {next ? (
              <text class="rule" x={from + COLUMN / 2} y={level - 11}>
                {shortRule(node.rule)}
              </text>
            ) : (
              <text class="ending" x={from + 25} y={level}>
                {ENDINGS[node.shape] ?? shortRule(node.rule)}
              </text>
            )}
          </g>
        );
      })}
    </g>
  );
}

function Node({ node }: { node: OrderNode }) {
  const outline = `M0 0${OUTLINES[node.shape] ?? CIRCLE}`;
  const label = node.shape === "fold" ? `×${node.count}` : `${node.step ?? ""}`;
  return (
    <>
      <title>{node.description}</title>
      <circle class="halo" r={21} />
      {(node.membership === "leaf" || node.membership === "missing") && (
        <circle class="ring" r={RADIUS + 4.5} />
      )}
      <path class="body" d={outline} />
      <text class={label.length > 3 ? "number long" : "number"}>{label}</text>
      {node.shape !== "fold" && <Held held={node.held} />}
    </>
  );
}

/** The bundle before the step. An empty one is left out. */
function Held({ held: { obligations, credits } }: { held: Share }) {
  const widthOf = (count: number) => (count > 0 ? 13 + 6.5 * `${count}`.length : 0);
  const start = 2 - (widthOf(obligations) + widthOf(credits)) / 2;
  const token = (kind: string, count: number, at: number) =>
    count > 0 && (
      <g class={kind}>
        <rect x={at} y={21} width={8} height={8} rx={kind === "credits" ? 4 : 0} />
        <text x={at + 10} y={25}>
          {count}
        </text>
      </g>
    );
  return (
    <>
      {token("obligations", obligations, start)}
      {token("credits", credits, start + widthOf(obligations))}
    </>
  );
}

export function Legend({ drawing }: { drawing: OrderDrawing }) {
  const nodes = drawing.rows.flatMap((row) => row.nodes);
  const meanings = [
    ["◇ ghost step", nodes.some(({ shape }) => shape === "ghost")],
    ["◎ leaf", nodes.some(({ membership }) => membership === "leaf")],
    ["×n: n steps, folded", nodes.some(({ shape }) => shape === "fold")],
    [
      "Under a node: what its thread held before it",
      nodes.some(({ held }) => held.obligations + held.credits > 0),
    ],
  ] as const;
  return meanings.map(([meaning, used]) => used && <span key={meaning}>{meaning}</span>);
}

/** Where an arrow key leads: along the thread, back to its fork, or to the nearest node of the next row. */
function neighbour(rows: OrderRow[], number: number, at: number, key: string) {
  const row = rows[number];
  if (!row) return undefined;
  const column = row.column + at;
  const moves: Record<string, [number, number]> = {
    ArrowLeft: [at === 0 ? (row.parent ?? number) : number, column - 1],
    ArrowRight: [number, column + 1],
    ArrowUp: [number - 1, column],
    ArrowDown: [number + 1, column],
    Home: [number, 0],
    End: [number, Infinity],
  };
  const move = moves[key];
  if (!move) return undefined;
  const to = rows[move[0]] ?? row;
  const node = to.nodes[Math.max(0, Math.min(move[1] - to.column, to.nodes.length - 1))];
  return node && keyOf(to, node);
}

/** Scrolls the box alone. The page stays where it is, with Step under the pointer. */
function scrollWithin(box: Element, node: Element) {
  const [outer, inner] = [box.getBoundingClientRect(), node.getBoundingClientRect()];
  const room = Math.min(3.5 * inner.width, outer.width / 2);
  box.scrollLeft += Math.max(0, inner.right + room - outer.right) + Math.min(0, inner.left - outer.left);
  box.scrollTop += Math.max(0, inner.bottom - outer.bottom) + Math.min(0, inner.top - outer.top);
}
