// Errors and warnings, underlined where they are.

import type { EditorState } from "@codemirror/state";
import { Decoration, WidgetType } from "@codemirror/view";
import type { Diagnostic } from "../../engine";
import { diagnostics, explainedRow, verdict } from "../../state/verdict";
import { element, layer } from "./layer";

type Problem = Pick<Diagnostic, "range" | "severity" | "message">;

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

function draw(list: Problem[], { doc }: EditorState) {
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

/** The diagnostics, or where there are none, the commands at which the counterexample spins or faults. */
function read(): Problem[] | undefined {
  const places = explainedRow.value?.places ?? verdict.value?.places ?? [];
  const listed = diagnostics.value;
  const shown =
    verdict.value?.result === "faults" || !listed?.some(({ severity }) => severity === "error") ? places : [];
  return (
    listed && [
      ...listed,
      ...shown.map(({ range, text }): Problem => ({ range, message: text, severity: "error" })),
    ]
  );
}

export const problems = layer(read, draw);
