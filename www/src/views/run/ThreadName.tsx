import { computed } from "@preact/signals";
import { latestRun } from "../../state/run";
import { threadColour } from "../../ui";

const names = computed(() => new Map(latestRun.value?.threads.map(({ id, name }) => [id, name])));

/** `P[1]`, or "thread 1" if the thread has no such name. */
export function threadName(id: number) {
  return names.value.get(id) ?? `thread ${id}`;
}

/** The same for a heading. */
export function threadTitle(id: number) {
  return names.value.get(id) ?? `Thread ${id}`;
}

/** A thread that a sentence speaks of, in its colour. */
export function ThreadName({ id, name = threadName(id) }: { id: number; name?: string }) {
  return <b style={{ color: threadColour(id) }}>{name}</b>;
}
