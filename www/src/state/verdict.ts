// The verdict on the editor's text: asked for on every change, and never shown for another text.

import { computed, effect, signal } from "@preact/signals";
import { background, type Diagnostic, type Engine, judging, type ModelAdvice, type Verdict } from "../engine";
import { mayBeUnfinished, parsed, parseFailure, source, strict } from "./program";
import { aids } from "./view";

/** A check that takes longer than this gets a search beside it, in case that is the faster route. */
const HEAD_START_MS = 150;
/** The first slice is short, so that the proof's result shows at once. Other calls go between slices. */
const FIRST_SLICE_MS = 25;
const SLICE_MS = 100;
/** Other memory models are tried only once the user has stopped typing for this long. */
const PAUSE_MS = 200;
/** A search of this many states leaves the worker holding memory that is worth giving back. */
const RELEASE_AFTER_STATES = 200_000;

interface Judgement {
  source: string;
  strict: boolean;
  verdict?: Verdict;
  advice?: ModelAdvice;
  /** The verdict is that of the search alone, because the check has not finished. */
  unchecked?: boolean;
  failure?: string;
  /** The user stopped the work before the check had finished. */
  stopped?: boolean;
}

const judgement = signal<Judgement | undefined>(undefined);
const attempt = signal(0);
let stopPresent = () => {};

const present = computed(() => {
  const last = judgement.value;
  return aids.value && last?.source === source.value && last.strict === strict.value ? last : undefined;
});

export const verdict = computed(() => present.value?.verdict);
export const advice = computed(() => present.value?.advice);
export const unchecked = computed(() => present.value?.unchecked === true);
export const stopped = computed(() => present.value?.stopped === true);
export const failure = computed(() => present.value?.failure ?? parseFailure.value);

/** The name of the row whose run the user last asked for. */
export const chosenRow = signal<string | undefined>(undefined);

/** The row that the verdict explains and the editor marks: that one if it still fails, or else the first that does. */
export const explainedRow = computed(() => {
  const rows = verdict.value?.rows ?? [];
  const failing = rows.filter(({ answer }) => answer === "fails");
  return (
    failing.find(({ name }) => name === chosenRow.value) ?? failing[0] ?? rows.find(({ summary }) => summary)
  );
});

/** Why the judge of an exercise refuses the present text, once Check has been pressed. */
export const refusals = signal<Diagnostic[]>([]);

/** The problems to show. Without aids they are only those that keep the text from being a program. */
export const diagnostics = computed<Diagnostic[] | undefined>(() => {
  if (refusals.value.length > 0) return refusals.value;
  if (mayBeUnfinished.value && !parsed.value?.features) return parsed.value?.diagnostics;
  if (verdict.value) return verdict.value.diagnostics;
  return !aids.value || !parsed.value?.features ? parsed.value?.diagnostics : undefined;
});

/** The verdict on a memory program after each slice of its search. */
async function* slices(engine: Engine, asked: Judgement, cancelled: AbortSignal, stop: () => boolean) {
  for (let slice = FIRST_SLICE_MS; ; slice = SLICE_MS) {
    const next = await engine.call(
      "verdict",
      [asked.source, engine === judging, asked.strict, slice, stop()],
      cancelled,
    );
    yield next;
    if (next.searching) continue;
    if (next.states > RELEASE_AFTER_STATES) engine.release();
    return;
  }
}

/** Shows the search's answer while the check is still running. If the search fails, the check goes on alone. */
async function searchBeside(asked: Judgement, cancelled: AbortSignal) {
  try {
    for await (const next of slices(background, asked, cancelled, () => false)) {
      // Only an answer is worth showing: the check may still prove what the search could not decide.
      if (cancelled.aborted || next.searching || next.result === "unknown") continue;
      judgement.value = { ...asked, verdict: next, unchecked: true };
    }
  } catch {
    // The check's own search meets the same error, and reports it.
  }
}

/** This comes after the verdict, which is true without it. So an error here is not worth showing. */
async function adviseOnModels(text: string, cancelled: AbortSignal) {
  await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
  if (cancelled.aborted) return;
  const advice = await judging.call("modelAdvice", [text], cancelled).catch(() => undefined);
  const given = judgement.peek();
  if (given && !cancelled.aborted) judgement.value = { ...given, advice };
}

async function judge(asked: Judgement, cancelled: AbortSignal, stop: () => boolean) {
  const beside = new AbortController();
  cancelled.addEventListener("abort", () => beside.abort());
  try {
    const final = await judging.call("verdictAtOnce", [asked.source, asked.strict], cancelled);
    if (final) {
      judgement.value = { ...asked, verdict: final };
      return;
    }
    setTimeout(() => searchBeside(asked, beside.signal), HEAD_START_MS);
    for await (const next of slices(judging, asked, cancelled, stop)) {
      beside.abort();
      // An answer that is on show stays until this search has found it too.
      if (!next.searching || !unchecked.peek()) judgement.value = { ...asked, verdict: next };
      if (!next.searching && !next.cancelled) await adviseOnModels(asked.source, cancelled);
    }
  } catch (error) {
    beside.abort();
    if (!cancelled.aborted)
      judgement.value = { ...asked, ...searchAlone(), failure: (error as Error).message };
  }
}

/** The search's answer, if it came first. It stays true whatever becomes of the check. */
function searchAlone() {
  return unchecked.peek() ? { verdict: verdict.peek(), unchecked: true } : {};
}

export function startJudging() {
  effect(() => {
    void attempt.value;
    if (!aids.value) return;
    const asked = { source: source.value, strict: strict.value };
    const calls = new AbortController();
    let stopping = false;
    stopPresent = () => {
      // A search ends after its slice and says how far it came. A check can only be cut off.
      stopping = true;
      if (verdict.peek() && !unchecked.peek()) return;
      calls.abort();
      judgement.value = { ...asked, ...searchAlone(), stopped: true };
    };
    void judge(asked, calls.signal, () => stopping);
    return () => calls.abort();
  });
}

export function stopJudging() {
  stopPresent();
}

export function judgeAgain() {
  judgement.value = undefined;
  attempt.value++;
}
