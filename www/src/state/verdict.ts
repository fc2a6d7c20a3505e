// The verdict on the editor's text: asked for on every change, and never shown for another text.

import { computed, effect, signal } from "@preact/signals";
import { background, type Diagnostic, type Verdict } from "../engine";
import { parsed, parseFailure, source, strict } from "./program";
import { aids } from "./view";

/** The first slice is short, so that the proof's result shows at once. Other views' calls go between slices. */
const FIRST_SLICE_MS = 25;
const SLICE_MS = 100;
/** A search of this many states leaves the worker holding memory that is worth giving back. */
const RELEASE_AFTER_STATES = 200_000;

interface Judgement {
  source: string;
  strict: boolean;
  verdict?: Verdict;
  failure?: string;
  /** The user stopped the work before it gave any verdict. */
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
export const stopped = computed(() => present.value?.stopped === true);
export const failure = computed(() => present.value?.failure ?? parseFailure.value);

/** The problems to show. Without aids they are only those that keep the text from being a program. */
export const diagnostics = computed<Diagnostic[] | undefined>(() => {
  if (verdict.value) return verdict.value.diagnostics;
  return !aids.value || !parsed.value?.features ? parsed.value?.diagnostics : undefined;
});

async function judge(asked: Judgement, cancelled: AbortSignal, stop: () => boolean) {
  try {
    const final = await background.call("verdictAtOnce", [asked.source, asked.strict], cancelled);
    if (final) judgement.value = { ...asked, verdict: final };
    for (let slice = FIRST_SLICE_MS; !final; slice = SLICE_MS) {
      const next = await background.call("verdict", [asked.source, slice, stop()], cancelled);
      judgement.value = { ...asked, verdict: next };
      if (next.searching) continue;
      if (next.states > RELEASE_AFTER_STATES) background.release();
      return;
    }
  } catch (error) {
    if (!cancelled.aborted) judgement.value = { ...asked, failure: (error as Error).message };
  }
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
      if (verdict.peek()) return;
      calls.abort();
      judgement.value = { ...asked, stopped: true };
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
