// The assertions that the checker inferred, shown in grey around the commands as in the paper's figure.

import type { EditorState } from "@codemirror/state";
import { Decoration, WidgetType } from "@codemirror/view";
import { computed } from "@preact/signals";
import type { Inferred, OutlineView } from "../../engine";
import { presentMarks } from "../../state/marks";
import { hasOutline, outline } from "../../state/outline";
import { mode, run } from "../../state/run";
import { verdict } from "../../state/verdict";
import { aids, goal, showInferred } from "../../state/view";
import { threadColour } from "../../ui";
import { element, label, layer } from "./layer";

interface Place extends Inferred {
  /** For each assertion, the thread for which it holds now. */
  litFor: (number | undefined)[];
  /** In a memory program: assertions, one for each call that differs, or an invariant on a line of its own. */
  kind?: "memory" | "invariant";
}

class Assertions extends WidgetType {
  constructor(
    private readonly place: Place,
    /** The indent of the line below, if they stand on a line of their own. */
    private readonly indent?: string,
  ) {
    super();
  }

  eq(other: Assertions) {
    return JSON.stringify(this) === JSON.stringify(other);
  }

  toDOM() {
    const { assertions, side, litFor, kind } = this.place;
    const pieces = assertions.flatMap((assertion, index) => {
      const piece = label(
        "inferred-assertion",
        kind === "invariant" ? `invariant ${assertion}` : `{${assertion}}`,
      );
      const thread = litFor[index];
      if (thread !== undefined) {
        piece.classList.add("mark-lit");
        piece.style.setProperty("--thread", threadColour(thread));
      }
      return index === 0 ? [piece] : [label("", kind ? " or " : " ⇛ "), piece];
    });
    const text = element("span", `inferred inferred-${side}${kind ? " inferred-memory" : ""}`, ...pieces);
    text.title = "Inferred by the checker. This is not part of your text.";
    const dom =
      this.indent === undefined ? text : element("div", "inferred-line", label("", this.indent), text);
    dom.ariaHidden = "true";
    return dom;
  }
}

function draw(places: Place[], { doc }: EditorState) {
  return places.map((place) => {
    const line = doc.lineAt(place.at);
    const before = line.text.slice(0, place.at - line.from);
    if (place.kind === "invariant") {
      return Decoration.widget({ widget: new Assertions(place, ""), block: true, side: 1 }).range(line.to);
    }
    if (place.side === "before" && before.trim() === "") {
      return Decoration.widget({ widget: new Assertions(place, before), block: true, side: -1 }).range(
        line.from,
      );
    }
    return Decoration.widget({ widget: new Assertions(place), side: place.side === "before" ? -1 : 1 }).range(
      place.at,
    );
  });
}

const wanted = computed(() => aids.value && !goal.value && showInferred.value && mode.value !== "plain");

function fromOutline({ isChecked, invariants, invariantsAt, lines }: OutlineView): Place[] {
  if (!isChecked) return [];
  const places = new Map<string, Place>();
  for (const [index, { at, isEnd, text, position, isWritten }] of lines.entries()) {
    // A run of `{obs()}` would bury the program, so only the first after something else is shown.
    const saysNothingNew = text === "obs()" && (lines[index - 1]?.text ?? text) === text;
    if (isWritten || saysNothingNew) continue;
    const side = isEnd ? "after" : "before";
    const place = places.get(side + at) ?? { at, side, kind: "memory", assertions: [], litFor: [] };
    places.set(side + at, place);
    if (!place.assertions.includes(text)) place.assertions.push(text);
    place.litFor[place.assertions.indexOf(text)] ??= run.value?.threads.find(
      (it) => it.position === position,
    )?.id;
  }
  const stated = invariants
    .filter(({ isWritten }) => !isWritten)
    .map(({ text }): Place => {
      return { at: invariantsAt, side: "before", kind: "invariant", assertions: [text], litFor: [] };
    });
  return [...stated, ...places.values()];
}

const places = computed((): Place[] | undefined => {
  if (!wanted.value) return [];
  // Through a typing error they keep their room, so that the lines do not jump.
  if (!verdict.value || verdict.value.result === "invalid") return undefined;
  if (hasOutline.value && verdict.value.accepted) {
    const { value, pending } = outline.value;
    return value ? fromOutline(value) : pending ? undefined : [];
  }
  const lit = presentMarks.value.filter((mark) => mark.kind === "lit");
  return verdict.value.inferred.map((place) => {
    const here = lit.filter(({ from, to }) => from === place.at && to === place.at);
    const litFor = place.assertions.map((text) => here.find((mark) => mark.text === text)?.thread);
    return { ...place, litFor };
  });
});

/** Whether the assertions in the editor were made for an earlier text. */
export const inferredAreStale = computed(() => places.value === undefined);

export const inferred = layer(() => places.value, draw);
