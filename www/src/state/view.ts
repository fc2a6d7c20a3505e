import { computed, signal } from "@preact/signals";

/** The open tab, by the id that links store. Until one is chosen, it is the first that the program has. */
export const tab = signal<string | undefined>(undefined);

/** The screen that stands in place of the playground, if any. */
export const screen = signal<string | undefined>(undefined);

/** False while a goal is open or the verdict is hidden: whatever would give the answer away must be off. */
export const aids = signal(true);

/** The goal of the exercise that is open. An exercise shows less notation than the playground. */
export const goal = signal<string | undefined>(undefined);

/** Whether the student has to choose each step, so that nothing should invite them to let the run play. */
export const isScheduledByHand = computed(() => !aids.value && /^(run|ghost) /.test(goal.value ?? ""));

/** Whether a lecture or an embedded view keeps the verdict back, and with it the aids. */
export const verdictHidden = signal(false);

/** Whether this is the view for another page's frame, which leaves the visitor's stored work alone. */
export const embedded = new URLSearchParams(location.search).has("embed");

/** Whether the editor shows inferred assertions, where the mode has any. */
export const showInferred = signal(true);
