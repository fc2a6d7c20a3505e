// Errors and warnings, underlined where they are.

import type { EditorState } from "@codemirror/state";
import { Decoration, WidgetType } from "@codemirror/view";
import type { Diagnostic } from "../../engine";
import { diagnostics } from "../../state/verdict";
import { element, layer } from "./layer";

/** Marks a problem that has no text of its own, such as a missing bracket. */
class Caret extends WidgetType {
  constructor(
    private readonly className: string,
    private readonly title: string,
  ) {
    super();
  }

  toDOM() {
    return Object.assign(element("span", `${this.className} problem-caret`), { title: this.title });
  }
}

function draw(list: Diagnostic[], { doc }: EditorState) {
  return list.flatMap(({ range, severity, message }) => {
    const from = Math.min(range.from, doc.length);
    const line = doc.lineAt(from);
    // Of a long range only the first line is underlined, which is enough to find it.
    const to = Math.min(range.to, line.to);
    const [className, title] = [`underline-${severity}`, message.replaceAll("`", "")];
    return [
      Decoration.line({ class: `line-${severity}` }).range(line.from),
      from < to
        ? Decoration.mark({ class: className, attributes: { title } }).range(from, to)
        : Decoration.widget({ widget: new Caret(className, title), side: 1 }).range(from),
    ];
  });
}

export const problems = layer(() => diagnostics.value, draw);
