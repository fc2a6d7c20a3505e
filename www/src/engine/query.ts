import { effect, type ReadonlySignal, signal } from "@preact/signals";
import { useMemo } from "preact/hooks";
import type { Engine } from "./client";
import type { Arguments, Name, Result } from "./protocol";

export interface Answer<T> {
  /** The result for the present arguments, once it has come. */
  value?: T;
  /** The last result for any arguments, to show dimmed while the next is on its way. */
  latest?: T;
  error?: Error;
  pending: boolean;
}

/**
 * The result of an export, called again whenever the signals that `values` reads change. An older call is
 * cancelled. Nothing is called while `values` gives undefined, or while nobody watches the result.
 */
export function query<N extends Name>(
  engine: Engine,
  name: N,
  values: () => Arguments<N> | undefined,
): ReadonlySignal<Answer<Result<N>>> {
  let stop: (() => void) | undefined;
  let latest: Result<N> | undefined;

  function ask() {
    const present = values();
    answer.value = { latest, pending: present !== undefined };
    if (!present) return;
    const call = new AbortController();
    engine.call(name, present, call.signal).then(
      (value) => {
        if (call.signal.aborted) return;
        latest = value;
        answer.value = { value, latest, pending: false };
      },
      (error) => {
        if (!call.signal.aborted) answer.value = { error, pending: false };
      },
    );
    return () => call.abort();
  }

  let watched = false;
  const answer = signal<Answer<Result<N>>>(
    { pending: true },
    {
      // Deferred, because a signal may not be written while it is being read.
      watched() {
        watched = true;
        queueMicrotask(() => {
          if (watched) stop ??= effect(ask);
        });
      },
      unwatched() {
        watched = false;
        queueMicrotask(() => {
          if (watched) return;
          stop?.();
          stop = undefined;
          answer.value = { latest, pending: true };
        });
      },
    },
  );
  return answer;
}

/** `query` for one component. `values` must read signals only: it is not renewed when props change. */
export function useQuery<N extends Name>(engine: Engine, name: N, values: () => Arguments<N> | undefined) {
  return useMemo(() => query(engine, name, values), [engine, name]).value;
}
