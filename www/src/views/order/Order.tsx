import "./order.css";
import { useLayoutEffect, useRef } from "preact/hooks";
import { type ArgumentStage, type OrderDrawing, type OrderView, quick } from "../../engine";
import { reportProblem } from "../../state/notices";
import { latestRun, readRun } from "../../state/run";
import { aids } from "../../state/view";
import { Button, download, Prose } from "../../ui";
import { savePicture } from "../../ui/picture";
import { Drawing, Legend } from "./Drawing";
import { Leaves } from "./Leaves";
import { change, choose, order, page, request, stage, walkTo } from "./state";

const INVITATION =
  "The [[program order graph]] keeps each thread's own order and forgets the schedule. Click a node to put it, and all before it, into a [[prefix]]. Click it again to take it out.";

export function Order() {
  const frame = useRef<HTMLDivElement>(null);
  const { latest: view, pending, error } = order.value;
  // The first stage's words would often be below the window's edge.
  useLayoutEffect(() => {
    if (view?.stage?.number === 0) frame.current?.scrollIntoView({ block: "nearest" });
  }, [view?.stage?.number]);
  if (latestRun.value && !latestRun.value.ledger)
    return <p class="muted">This graph is of an annotated run, and the present run is plain.</p>;
  if (error) return <p role="alert">The graph could not be drawn: {error.message}</p>;
  if (!view) return <div aria-busy={pending} />;

  function saveSvg() {
    const drawing = frame.current?.querySelector<SVGSVGElement>(".order-drawing svg");
    if (drawing) savePicture("program-order.svg", drawing);
  }
  return (
    <div class="order stack" ref={frame} aria-busy={pending}>
      <Tools view={view} />
      <Drawing drawing={view.drawing} hasPrefix={view.prefix !== undefined} />
      {view.drawing.pages > 1 && <Pages drawing={view.drawing} />}
      <div class="order-findings">
        <div class="order-words" aria-live="polite">
          <Words view={view} />
        </div>
        {view.prefix && <Leaves prefix={view.prefix} />}
      </div>
      <div class="order-legend row small muted">
        <Legend drawing={view.drawing} />
        <span class="order-save">
          <Button small kind="quiet" onClick={saveSvg}>
            Save as SVG
          </Button>
          <Button small kind="quiet" onClick={saveDot}>
            Save as DOT
          </Button>
        </span>
      </div>
    </div>
  );
}

function saveDot() {
  const dot = readRun(() => quick.call("programOrderDot", [request()]));
  dot.then((text) => download("program-order.dot", text, "text/vnd.graphviz"), reportProblem);
}

function Tools({ view }: { view: OrderView }) {
  const at = view.stage;
  return (
    <div class="row">
      {aids.value && <Walk at={at} />}
      {at ? (
        <>
          <Button
            kind="quiet"
            aria-disabled={at.number === 0}
            onClick={() => walkTo(Math.max(0, at.number - 1))}
          >
            Previous
          </Button>
          <Button kind="quiet" onClick={() => (stage.value = undefined)}>
            Leave the argument
          </Button>
        </>
      ) : (
        <>
          <Button kind="quiet" onClick={() => choose("whole")}>
            Take the whole graph
          </Button>
          <Button kind="quiet" aria-disabled={!view.prefix} onClick={() => choose()}>
            Clear
          </Button>
        </>
      )}
    </div>
  );
}

/** One button starts the argument and goes through it, so that it keeps the focus. */
function Walk({ at }: { at?: ArgumentStage }) {
  const next = at ? (at.number + 1) % at.count : 0;
  return (
    <Button class="order-walk" onClick={() => walkTo(next)}>
      {!at ? "Walk through the soundness argument" : next > 0 ? "Next" : "Start over"}
    </Button>
  );
}

function Words({ view: { stage: at, prefix } }: { view: OrderView }) {
  if (at) {
    return (
      <>
        <h3 class={at.fails ? "fails" : undefined}>
          <span class="caption">
            {at.number + 1} of {at.count}
          </span>{" "}
          {at.title}
        </h3>
        <p>
          <Prose terms text={at.text} />
        </p>
      </>
    );
  }
  if (!prefix) {
    return (
      <p class="muted">
        <Prose terms text={INVITATION} />
      </p>
    );
  }
  const closed = prefix.siblingClosed;
  return (
    <>
      <h3 class={closed ? undefined : "fails"}>
        <Prose terms text={`This prefix is ${closed ? "" : "not "}[[sibling-closed]]`} />
      </h3>
      <p>
        <Prose terms text={prefix.text} />
      </p>
      {!closed && (
        <Button small onClick={() => change("close")}>
          Add the missing siblings
        </Button>
      )}
    </>
  );
}

function Pages({ drawing }: { drawing: OrderDrawing }) {
  const turn = (label: string, to: number) => (
    <Button small disabled={to < 0 || to >= drawing.pages} onClick={() => (page.value = to)}>
      {label}
    </Button>
  );
  return (
    <div class="row small">
      {drawing.rows.length} of the {drawing.threads.toLocaleString("en")} threads are drawn.
      {turn("Draw earlier ones", drawing.page - 1)}
      {turn("Draw later ones", drawing.page + 1)}
      {page.value !== undefined && (
        <Button small kind="quiet" onClick={() => (page.value = undefined)}>
          Follow the run
        </Button>
      )}
    </div>
  );
}
