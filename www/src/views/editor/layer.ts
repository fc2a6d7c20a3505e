import { type EditorState, type Extension, type Range, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";

/** One kind of decoration, drawn from the page's state. */
export interface Layer {
  extension: Extension;
  /** Reads signals. Gives nothing while the answer for the present text has not come. */
  update(): StateEffect<unknown> | undefined;
}

/** A layer that is drawn whole. Until the next answer, what it drew moves along with the text. */
export function layer<T>(
  read: () => T | undefined,
  draw: (data: T, state: EditorState) => Range<Decoration>[],
): Layer {
  const set = StateEffect.define<T>();
  const extension = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update(drawn, { effects, changes, state }) {
      const fresh = effects.find((effect) => effect.is(set));
      return fresh ? Decoration.set(draw(fresh.value, state), true) : drawn.map(changes);
    },
    provide: (field) => EditorView.decorations.from(field),
  });
  return {
    extension,
    update() {
      const data = read();
      return data === undefined ? undefined : set.of(data);
    },
  };
}

export function element(tag: string, className: string, ...children: Node[]) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/** Text that CSS draws. Chromium can type a widget's real text into the document when a selection is replaced. */
export function label(className: string, text: string) {
  const made = element("span", className);
  made.dataset.text = text;
  return made;
}
