import { useEffect, useRef, useState } from "preact/hooks";
import type { StateGraph } from "../../engine";
import { features, parsed, source } from "../../state/program";
import { Button, Prose, threadColour } from "../../ui";
import { savePicture } from "../../ui/picture";
import { Finals } from "./Finals";
import { answer, followRun, graph, here, playCycle } from "./graph";
import { kindOf, Picture } from "./Picture";
import "./states.css";

export function States() {
  useEffect(followRun, []);
  const svg = useRef<SVGSVGElement>(null);
  const [pointed, setPointed] = useState<number | undefined>(undefined);
  const [drawn, { pending, error }] = [graph.value, answer.value];
  if (error) return <p class="muted">The states could not be drawn: {error.message}.</p>;
  const isInvalid = parsed.value !== undefined && !parsed.value.features;
  if (!drawn)
    return (
      <p class="muted" aria-busy={pending}>
        {isInvalid ? "The states come back once the text is a program again." : "Finding the states…"}
      </p>
    );

  const count = drawn.nodes.length;
  const extent = drawn.whole
    ? `The program has ${count} [[${count === 1 ? "state" : "states"}|state]].`
    : `There are too many [[states|state]] to draw, so these ${count} follow the run.`;
  return (
    <div class="states stack" aria-busy={pending}>
      <div class="states-head">
        <p class="small">
          <Prose
            terms
            text={`${extent} An arrow is a step of the thread that it names. Click a state to go there.`}
          />
        </p>
        <Button small kind="quiet" onClick={() => svg.current && savePicture("states.svg", svg.current)}>
          Save as SVG
        </Button>
      </div>
      <div class="states-body">
        <Picture graph={drawn} svg={svg} onPoint={setPointed} />
        <div class="stack small">
          <Legend graph={drawn} />
          <div class="state-details-room">
            <Details graph={drawn} index={pointed ?? here.value} />
          </div>
        </div>
      </div>
      {features.value?.paper === false && <Finals key={source.value} />}
    </div>
  );
}

const KEYS = {
  fair: "on a [[fair]] [[cycle]], so a fair run can go on for ever",
  unfair: "on an unfair [[cycle]], which [[starves|starve]] a thread",
  fault: "a [[fault]]",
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
      {node.threads.map(({ id, code, locals }) => (
        <p key={id}>
          <b style={{ color: threadColour(id) }}>{id}</b> <code>{code}</code>{" "}
          <span class="muted">{locals.join(", ")}</span>
        </p>
      ))}
      {node.memory.length > 0 && (
        <p>
          <code>{node.memory.join(", ")}</code>
        </p>
      )}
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
