import type { Features } from "../engine";
import type { Loader } from "../ui";

export interface Tab {
  /** Stored in links, so it never changes. */
  id: string;
  label: string;
  /** Whether the tab is offered. It may read signals, such as the mode and `aids`. */
  applies(program: Features): boolean;
  load: Loader;
}

export const tabs: Tab[] = [
  // Timeline
  {
    id: "timeline",
    label: "Timeline",
    applies: () => true,
    load: async () => (await import("./run/Timeline")).Timeline,
  },
  // Proof
  // Program order
  // Signals
  // States
];
