import { Fragment } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Named, StateGraph } from "../../engine";
import { features, parsed, source } from "../../state/program";
import { Button, Prose, threadColour } from "../../ui";
import { savePicture } from "../../ui/picture";
import { ThreadName } from "../run/ThreadName";
import { Finals } from "./Finals";
import { answer, followRun, graph, here, playCycle } from "./graph";
import { draw } from "./layout";
import { kindOf, Picture } from "./Picture";
import "./states.css";

export function States() {
  useEffect(followRun, []);
  const svg = useRef<SVGSVGElement>(null);
  const [pointed, setPointed] = useState<number | undefined>(undefined);
  const [drawn, { pending, error }] = [graph.value, answer.value];
  const drawing = useMemo(() => drawn && draw(drawn), [drawn]);
  if (error) return <p class="muted">The states could not be drawn: {error.message}.</p>;
  const isInvalid = parsed.value !== undefined && !parsed.value.features;
  if (!drawn || !drawing)
    return (
      <p class="muted" aria-busy={pending}>
        {isInvalid ? "The states come back once the text is a program again." : "Finding the states…"}
      </p>
    );

  const count = drawn.nodes.length;
  const extent = drawn.whole
    ? `The program has ${count} [[${count === 1 ? "state" : "states"}|state]].`
    : `There are too many [[states|state]] to draw, so ${count === 1 ? "this one follows" : `these ${count} follow`} the run.`;
  return (
    <div class="states stack" aria-busy={pending}>
      <div class="states-about">
        <p class="small">
          <Prose
            terms
            text={`${extent} An arrow is a step of one thread. Click a state to go there, or drag to move the picture.`}
          />
        </p>
        <Button small kind="quiet" onClick={() => svg.current && savePicture("states.svg", svg.current)}>
          Save as SVG
        </Button>
      </div>
      {!drawing.detailed && <Reading graph={drawn} isGrid={drawing.isGrid} />}
      <Picture graph={drawn} drawing={drawing} pointed={pointed} svg={svg} onPoint={setPointed}>
        <Legend graph={drawn} />
      </Picture>
      <div class="state-details-room small">
        <Details graph={drawn} index={pointed ?? here.value} />
      </div>
      {features.value?.paper === false && <Finals key={source.value} />}
    </div>
  );
}

/** Says how to read the short labels. */
function Reading({ graph: { nodes, varying }, isGrid }: { graph: StateGraph; isGrid: boolean }) {
  const threads = new Map(nodes.flatMap((node) => node.threads.map(({ id, name }) => [id, name])));
  const hasBuffers = nodes.some((node) => node.threads.some(({ extra }) => extra.at(-1)?.startsWith("⟨")));
  return (
    <p class="small muted">
      Each state shows the line or label of{" "}
      {[...threads].map(([id, name], index) => (
        <Fragment key={id}>
          {index > 0 && " · "}
          <ThreadName id={id} name={name ?? `thread ${id}`} />
        </Fragment>
      ))}
      {varying.length > 0 && (
        <Prose text={`, and below them ${varying.map((name) => `\`${name}\``).join(", ")}`} />
      )}
      .{isGrid && " The first thread moves down, and the second moves right."}
      {hasBuffers && " A store buffer is written in ⟨ ⟩."}
    </p>
  );
}

const KEYS = {
  fair: "on a [[fair]] [[cycle]], so a fair run can go on for ever",
  unfair: "on an unfair [[cycle]], which [[starves|starve]] a thread",
  fault: "a [[fault]]",
  broken: "it breaks a property",
  end: "the program has ended",
};

function Legend({ graph }: { graph: StateGraph }) {
  const kinds = new Set<string>(graph.nodes.map((node) => kindOf(graph, node)));
  const keys = Object.entries(KEYS).filter(([kind]) => kinds.has(kind));
  if (graph.arrows.some((arrow) => arrow.progress))
    keys.push(["progress", "a [[progress]] step: no cycle through it counts"]);
  return (
    <ul class="state-legend" aria-label="Key">
      {[["present", "the run is here"], ...keys].map(([kind, text = ""]) => (
        <li key={kind}>
          <span class={`swatch ${kind}`} />
          <span>
            <Prose terms text={text} />
          </span>
        </li>
      ))}
    </ul>
  );
}

const ENDINGS = {
  exited: "A thread has run `exit`.",
  finished: "Every thread has finished.",
  faulted: "The last step faulted.",
};

const listed = (values: Named[]) => values.map(({ name, value }) => `${name} = ${value}`).join(", ");

function Details({ graph, index }: { graph: StateGraph; index: number }) {
  const node = graph.nodes[index];
  if (!node) return null;
  const { cycle: number } = node;
  const cycle = number === undefined ? undefined : graph.cycles[number];
  return (
    <section class="state-details card" aria-label="Chosen state">
      <h3 class="caption">{index === here.value ? "The run is here" : `State ${index}`}</h3>
      {node.outcome !== "running" && (
        <p>
          <Prose text={ENDINGS[node.outcome]} />
        </p>
      )}
      {node.threads.map(({ id, name, code, locals }) => (
        <p key={id}>
          <b style={{ color: threadColour(id) }}>{name ?? id}</b> <code>{code}</code>{" "}
          <span class="muted">{listed(locals)}</span>
        </p>
      ))}
      {node.memory.length > 0 && (
        <p>
          <code>{listed(node.memory)}</code>
        </p>
      )}
      {node.broken.length > 0 && <p>It breaks {node.broken.join(", ")}.</p>}
      {cycle && (
        <p>
          {cycle.starved
            ? `A run can stay on this cycle only by starving ${cycle.starved}.`
            : "Every thread steps on this cycle, so a fair run can stay on it."}
        </p>
      )}
      {number !== undefined && index === here.value && (
        <Button small onClick={() => playCycle(number)}>
          Play this cycle
        </Button>
      )}
    </section>
  );
}
