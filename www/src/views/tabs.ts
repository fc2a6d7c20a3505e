import type { Features } from "../engine";
import { hasOutline } from "../state/outline";
import { features } from "../state/program";
import { mode, wantedMode } from "../state/run";
import { aids, tab } from "../state/view";
import type { Loader } from "../ui";

interface Tab {
  /** Stored in links, so it never changes. */
  id: string;
  label: string;
  /** Whether the tab is offered. It may read signals, such as the mode and `aids`. */
  applies(program: Features): boolean;
  load: Loader;
}

const tabs: Tab[] = [
  {
    id: "trace",
    label: "Trace",
    applies: () => true,
    load: async () => (await import("./run/trace/Trace")).Trace,
  },
  {
    id: "timeline",
    label: "Timeline",
    applies: () => true,
    load: async () => (await import("./run/timeline/Timeline")).Timeline,
  },
  {
    id: "proof",
    label: "Proof",
    applies: (program) => (program.paper || hasOutline.value) && aids.value && mode.value !== "plain",
    load: async () => (await import("./proof/ProofTab")).ProofTab,
  },
  {
    id: "order",
    label: "Program order",
    applies: ({ paper }) => paper && wantedMode.value !== "plain",
    load: async () => (await import("./order/Order")).Order,
  },
  {
    id: "signals",
    label: "Signals",
    applies: ({ signals }) => signals && wantedMode.value !== "plain",
    load: async () => (await import("./signals/Ladder")).Ladder,
  },
  {
    id: "waits",
    label: "Waits",
    applies: ({ paper, signals }) => !paper && !signals && aids.value,
    load: async () => (await import("./signals/Ladder")).Ladder,
  },
  {
    id: "states",
    label: "States",
    applies: () => aids.value,
    load: async () => (await import("./states/States")).States,
  },
];

export function offeredTabs() {
  const program = features.value;
  if (!program) return [];
  const offered = tabs.filter(({ applies }) => applies(program));
  // The paper's programs have no memory, so the timeline tells more about them than the table does.
  const isFirst = ({ id }: Tab) => Number(id === (program.paper ? "timeline" : "trace"));
  return offered.sort((a, b) => isFirst(b) - isFirst(a));
}

/** The id of the view that was chosen, or else of the first. */
export const shownTab = () => tab.value ?? offeredTabs()[0]?.id;
