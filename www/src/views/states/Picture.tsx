import type { ComponentChildren, RefObject } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import type { StateGraph, StateNode } from "../../engine";
import { Button, threadColour } from "../../ui";
import { goTo, here } from "./graph";
import { type Box, type Layout, LINE_HEIGHT, PADDING, type Route } from "./layout";
import { useZoom } from "./zoom";

interface Props {
  graph: StateGraph;
  drawing: Layout;
  /** The state whose arrows stand out. */
  pointed: number | undefined;
  svg: RefObject<SVGSVGElement | null>;
  /** Called with the state under the pointer or the focus. */
  onPoint(node: number | undefined): void;
  /** The key, which stands beside the zoom buttons. */
  children: ComponentChildren;
}

export function kindOf({ cycles }: StateGraph, { cycle, outcome, broken }: StateNode): keyof typeof MEANINGS {
  if (broken.length > 0) return "broken";
  if (cycle !== undefined) return cycles[cycle]?.starved ? "unfair" : "fair";
  return outcome === "faulted" ? "fault" : outcome === "running" ? "plain" : "end";
}

const MEANINGS = {
  fair: ", on a fair cycle",
  unfair: ", on an unfair cycle",
  fault: ", a fault",
  broken: ", which breaks a property",
  end: ", the end of a run",
  plain: "",
};

export function Picture({ graph, drawing, pointed, svg, onPoint, children }: Props) {
  const { width, height, boxes, routes } = drawing;
  const arrows = useMemo(() => <Arrows routes={routes} labelled={drawing.detailed} />, [drawing]);
  const own = routes.filter(({ arrow }) => arrow.source === pointed);
  const frame = useRef<HTMLDivElement>(null);
  const { zoom, controls, handlers } = useZoom(frame, drawing);
  const [focused, setFocused] = useState<number | undefined>(undefined);
  const present = here.value;
  const tabStop = focused !== undefined && focused < boxes.length ? focused : Math.max(present, 0);

  // Only the frame scrolls: the page must not jump at each step.
  useEffect(() => {
    const [view, node] = [frame.current, svg.current?.querySelector(".present")];
    if (!view || !node) return;
    const [outer, inner] = [view.getBoundingClientRect(), node.getBoundingClientRect()];
    if (inner.top < outer.top || inner.bottom > outer.bottom)
      view.scrollTop += inner.top - outer.top - (outer.height - inner.height) / 2;
    if (inner.left < outer.left || inner.right > outer.right)
      view.scrollLeft += inner.left - outer.left - (outer.width - inner.width) / 2;
  }, [present, boxes]);

  function onKeyDown(event: KeyboardEvent, index: number) {
    const to = { ArrowDown: index + 1, ArrowUp: index - 1 }[event.key];
    if (to !== undefined) svg.current?.querySelectorAll<SVGElement>(".state")[to]?.focus();
    else if (event.key === "Enter" || event.key === " ") goTo(index);
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  function focus(index: number | undefined) {
    setFocused(index);
    onPoint(index);
  }

  return (
    <div class="state-frame">
      <div
        class="state-picture"
        style={{ "--width": `${width / 16}rem`, "--height": `${height / 16}rem` }}
        ref={frame}
        {...handlers}
      >
        <svg
          ref={svg}
          viewBox={`0 0 ${width} ${height}`}
          style={{ width: `${(zoom * width) / 16}rem` }}
          role="group"
          aria-label="State graph. The up and down arrows go from state to state."
        >
          <g class={own.length > 0 && !drawing.detailed ? "arrows faded" : "arrows"}>{arrows}</g>
          {graph.nodes.map((node, index) => {
            const [box, kind] = [boxes[index] as Box, kindOf(graph, node)];
            return (
              <g
                key={node.key}
                class={`state ${kind}${index === present ? " present" : ""}`}
                transform={`translate(${box.x},${box.y})`}
                role="button"
                aria-label={`State ${index}${MEANINGS[kind]}`}
                aria-current={index === present}
                tabindex={index === tabStop ? 0 : -1}
                onClick={() => goTo(index)}
                onKeyDown={(event) => onKeyDown(event, index)}
                onPointerEnter={() => onPoint(index)}
                onPointerLeave={() => onPoint(undefined)}
                onFocus={() => focus(index)}
                onBlur={() => focus(undefined)}
              >
                <State box={box} node={node} />
              </g>
            );
          })}
          {!drawing.detailed && (
            <g class="own-arrows" data-screen-only>
              <Arrows routes={own} labelled />
            </g>
          )}
        </svg>
      </div>
      <div class="state-tools small">
        {children}
        <div class="state-zoom" role="group" aria-label="Zoom">
          <Button small aria-label="Zoom out" onClick={controls.zoomOut}>
            −
          </Button>
          <Button small aria-label="Zoom in" onClick={controls.zoomIn}>
            +
          </Button>
          <Button small title="Show the whole graph" onClick={controls.fit}>
            Fit
          </Button>
        </div>
      </div>
    </div>
  );
}

function State({ box: { width, height, lines }, node }: { box: Box; node: StateNode }) {
  const outline = (grown: number) => ({
    x: -width / 2 - grown,
    y: -height / 2 - grown,
    width: width + 2 * grown,
    height: height + 2 * grown,
    rx: 5 + grown,
  });
  return (
    <>
      <rect class="halo" {...outline(4)} data-screen-only />
      <rect class="outline" {...outline(0)} />
      {lines.map((pieces, row) => (
        <text key={row} x={PADDING - width / 2} y={PADDING - height / 2 + (row + 0.5) * LINE_HEIGHT}>
          {pieces.map(({ text, thread }, index) => (
            <tspan key={index} style={thread === undefined ? undefined : { fill: threadColour(thread) }}>
              {text}
            </tspan>
          ))}
        </text>
      ))}
      {node.more && (
        <text class="more" y={height / 2 + 6}>
          …
        </text>
      )}
    </>
  );
}

/** Without labels, an arrow's colour tells its thread. */
function Arrows({ routes, labelled }: { routes: Route[]; labelled: boolean }) {
  return (
    <>
      {routes.map(({ arrow, path, tip }, index) => (
        <g
          key={index}
          class={arrow.progress ? "arrow progress" : "arrow"}
          style={{ color: threadColour(arrow.thread) }}
        >
          <path d={path} />
          <polygon points="0,0 -7,-3 -7,3" transform={`translate(${tip.x},${tip.y}) rotate(${tip.angle})`} />
        </g>
      ))}
      {labelled &&
        routes.map(({ arrow, label }, index) => (
          <g key={index} class="arrow-label" transform={`translate(${label.x},${label.y})`}>
            <ellipse rx={2 + 3 * arrow.label.length} ry={5.5} />
            <text style={{ fill: threadColour(arrow.thread) }}>{arrow.label}</text>
          </g>
        ))}
    </>
  );
}
