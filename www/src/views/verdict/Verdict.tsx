import "./verdict.css";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { type Verdict as Answer, awaitedModule, judging } from "../../engine";
import { hasOutline } from "../../state/outline";
import { applyFix, parsed, source } from "../../state/program";
import { loadRun } from "../../state/run";
import {
  advice,
  diagnostics,
  failure,
  judgeAgain,
  stopJudging,
  stopped,
  unchecked,
  verdict,
} from "../../state/verdict";
import { aids, goal } from "../../state/view";
import { Button, Prose, Term } from "../../ui";
import { Problems } from "./Problems";
import { Rows } from "./Rows";
import { Sign } from "./Sign";
import { Weaker } from "./Weaker";

/** Work that ends sooner than this needs no progress bar and no Cancel. */
const PATIENCE_MS = 400;

type Shown = Pick<Answer, "result" | "tone" | "summary" | "details">;

/** What is shown while there is no verdict. */
function standIn(): Shown {
  const say = (result: string, tone: Shown["tone"], summary: string, ...details: string[]) => ({
    result,
    tone,
    summary,
    details,
  });
  if (failure.value)
    return say("unknown", "doubtful", "the checker stopped with an error. Your text is safe.", failure.value);
  if (stopped.value) return say("unknown", "doubtful", "you cancelled the check.");
  if (aids.value) return say("checking", "pending", "");
  if (parsed.value && !parsed.value.features) return say("invalid", "bad", "this is not a program yet.");
  return say("hidden", "pending", "what do you think this program does?");
}

function useOverdue(busy: boolean) {
  const [overdue, setOverdue] = useState(false);
  useEffect(() => {
    setOverdue(false);
    const timer = setTimeout(() => setOverdue(busy), PATIENCE_MS);
    return () => clearTimeout(timer);
  }, [busy, source.value]);
  return busy && overdue;
}

/** What to add to the search's answer while the proof has none. Without signals there is no proof to wait for. */
function aboutProof() {
  if (!unchecked.value || !hasOutline.value) return undefined;
  if (failure.value) return { text: `The check of the proof stopped with an error: ${failure.value}` };
  if (stopped.value) return { text: "You cancelled the check of the proof." };
  const values = parsed.value?.parameters.map(({ name, value }) => `${name} = ${value}`).join(", ");
  const [answer, proof] = values ? [`answer for ${values}`, "proof for all values"] : ["answer", "proof"];
  return { text: `This is the [[explorer]]'s ${answer}. The ${proof} is still being checked.`, busy: true };
}

function Progress({ answer }: { answer?: Answer }) {
  const conditions = judging.progress.value;
  const checking =
    conditions > 0 ? `Checking the proof: ${conditions} conditions so far` : "Checking the proof";
  const task = awaitedModule.value ? "Loading the checker" : checking;
  return (
    <div class="verdict-progress">
      <progress aria-label="Search" />
      <span class="small muted">
        {answer?.searching ? `${answer.states.toLocaleString("en")} states` : task}
      </span>
      <Button small onClick={stopJudging}>
        Cancel
      </Button>
    </div>
  );
}

function Offers({ answer }: { answer?: Answer }) {
  const run = answer?.run;
  // In an exercise, such a change would spoil the answer.
  const offer = goal.value ? undefined : (advice.value?.fences ?? answer?.offer);
  return (
    <div class="row verdict-offers">
      {run && <Button onClick={() => loadRun(run.moves, run.cycleStart)}>{run.label}</Button>}
      {offer && (
        <Button onClick={() => applyFix(offer)}>
          <span>
            <Prose text={offer.label} />
          </span>
        </Button>
      )}
      {(answer?.cancelled || stopped.value || failure.value) && (
        <Button onClick={judgeAgain}>Check again</Button>
      )}
    </div>
  );
}

/** Buttons such as Cancel go away when they have done their work. The focus then stays in the verdict. */
function useFocusKept() {
  const ref = useRef<HTMLElement>(null);
  const focused = useRef<EventTarget | null>(null);
  useLayoutEffect(() => {
    if (!(focused.current instanceof Node) || focused.current.isConnected) return;
    focused.current = null;
    if (document.activeElement !== document.body) return;
    const next = ref.current?.querySelector<HTMLElement>(".verdict-offers button") ?? ref.current;
    next?.focus({ preventScroll: true });
  });
  return { ref, onFocusIn: (event: FocusEvent) => (focused.current = event.target) };
}

/** The one verdict on the editor's text, with what can be done about it. */
export function Verdict() {
  const answer = verdict.value;
  const { result, tone, summary, details } = answer ?? standIn();
  const proof = aboutProof();
  const busy = answer ? answer.searching || proof?.busy === true : result === "checking";
  const overdue = useOverdue(busy);
  const { ref, onFocusIn } = useFocusKept();
  // A program that is right may still have a wrong proof, so it is not green yet.
  const colour = proof && tone === "good" ? (proof.busy ? "pending" : "doubtful") : tone;
  return (
    <section class={`verdict ${colour}`} aria-label="Result" tabIndex={-1} ref={ref} onFocusIn={onFocusIn}>
      <div role="status" aria-label="Verdict" aria-busy={busy}>
        <p class="verdict-line">
          <Sign tone={colour} />
          <strong>
            <Term name={result}>{result.charAt(0).toUpperCase() + result.slice(1)}</Term>
            {summary ? ":" : "…"}
          </strong>{" "}
          <Prose text={summary} terms />
        </p>
        {[...details, ...(proof ? [proof.text] : [])].map((detail) => (
          <p key={detail} class="verdict-detail">
            <Prose text={detail} terms />
          </p>
        ))}
      </div>
      {answer && answer.rows.length > 0 && <Rows rows={answer.rows} />}
      <Weaker />
      {overdue && <Progress answer={answer} />}
      <Offers answer={answer} />
      <Problems diagnostics={diagnostics.value ?? []} views={answer?.views} />
    </section>
  );
}
