// Where the threads stand, the code that just ran, and what other views point at.

import type { EditorState } from "@codemirror/state";
import { Decoration, WidgetType } from "@codemirror/view";
import { computed } from "@preact/signals";
import { type Mark, presentMarks } from "../../state/marks";
import { threadColour } from "../../ui";
import { element, label, layer } from "./layer";

const FLAGS_ON_A_LINE = 5;

type Place = Extract<Mark, { kind: "thread" }>;

const flagText = ({ thread, name, call }: Place) => `${name ?? thread}${call ? ` in ${call}` : ""}`;

class Flags extends WidgetType {
  constructor(private readonly threads: Place[]) {
    super();
  }

  eq(other: Flags) {
    const key = ({ threads }: Flags) => threads.map((place) => [place.thread, flagText(place)]).join();
    return key(this) === key(other);
  }

  toDOM() {
    const flags = this.threads.slice(0, FLAGS_ON_A_LINE).map((place) => {
      const flag = label("thread-flag", flagText(place));
      flag.style.setProperty("--thread", threadColour(place.thread));
      flag.title = `${place.name ?? `Thread ${place.thread}`} is here`;
      return flag;
    });
    const more = this.threads.length - flags.length;
    const all = element("span", "thread-flags", ...flags, label("", more > 0 ? `+${more}` : ""));
    all.ariaHidden = "true";
    return all;
  }
}

function draw(marks: Mark[], { doc }: EditorState) {
  const byLineEnd = new Map<number, Place[]>();
  const drawn = new Map<string, ReturnType<Decoration["range"]>>();
  for (const mark of marks) {
    if (mark.to > doc.length) continue;
    const line = doc.lineAt(mark.from);
    if (mark.kind === "thread") {
      const threads = byLineEnd.get(line.to) ?? [];
      threads.push(mark);
      byLineEnd.set(line.to, threads);
    }
    // A fork's span takes in its whole body, but its thread stands at its head.
    const to = mark.kind === "thread" || mark.kind === "ran" ? Math.min(mark.to, line.to) : mark.to;
    const key = `${mark.kind} ${mark.from} ${to}`;
    if (mark.from >= to || drawn.has(key)) continue;
    const attributes = "thread" in mark ? { style: `--thread: ${threadColour(mark.thread)}` } : undefined;
    drawn.set(key, Decoration.mark({ class: `mark-${mark.kind}`, attributes }).range(mark.from, to));
  }
  const flags = [...byLineEnd].map(([end, threads]) =>
    Decoration.widget({ widget: new Flags(threads), side: 2 }).range(end),
  );
  return [...drawn.values(), ...flags];
}

/** A layer of some of the marks, which is drawn again only when those change. */
function layerOf(wanted: (mark: Mark) => boolean) {
  const written = computed(() => JSON.stringify(presentMarks.value.filter(wanted)));
  return layer((): Mark[] => JSON.parse(written.value), draw);
}

// A step of a thread that waits moves no thread, however many there are.
export const threadMarks = [
  layerOf(({ kind }) => kind === "thread"),
  layerOf(({ kind }) => kind !== "thread"),
];
