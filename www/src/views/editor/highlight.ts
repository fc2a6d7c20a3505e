// Colours the parser's tokens. Only those on screen are drawn, since a program may have 100,000 lines.

import { ChangeSet, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type EditorView, ViewPlugin } from "@codemirror/view";
import { query, quick } from "../../engine";
import { source } from "../../state/program";
import type { Layer } from "./layer";

const MARKS = ["keyword", "ghost", "literal", "comment"].map((kind) =>
  Decoration.mark({ class: `token-${kind}` }),
);

/** Three numbers for each token: from, to, and an index into `MARKS`. */
const answer = query(quick, "highlight", () => [source.value]);
const set = StateEffect.define<Uint32Array>();

/** The last tokens, and how the text has changed since. */
const known = StateField.define({
  create: ({ doc }) => ({
    tokens: new Uint32Array() as Uint32Array,
    since: ChangeSet.empty(doc.length).desc,
  }),
  update(last, { effects, changes, newDoc, docChanged }) {
    const fresh = effects.find((effect) => effect.is(set));
    if (fresh) return { tokens: fresh.value, since: ChangeSet.empty(newDoc.length).desc };
    return docChanged ? { ...last, since: last.since.composeDesc(changes) } : last;
  },
});

function draw(view: EditorView) {
  const { tokens, since } = view.state.field(known);
  const visible = view.visibleRanges.map(({ from, to }) => ({
    from: since.invertedDesc.mapPos(from, -1),
    to: since.invertedDesc.mapPos(to, 1),
  }));
  const drawn = [];
  for (let at = 0; at < tokens.length; at += 3) {
    const from = tokens[at] ?? 0;
    const to = tokens[at + 1] ?? 0;
    const mark = MARKS[tokens[at + 2] ?? 0];
    if (mark && visible.some((range) => from < range.to && to > range.from)) drawn.push(mark.range(from, to));
  }
  return Decoration.set(drawn).map(since);
}

const plugin = ViewPlugin.define(
  (view) => ({
    drawn: draw(view),
    update(update) {
      const changed = update.startState.field(known) !== update.state.field(known);
      if (changed || update.viewportChanged) this.drawn = draw(update.view);
    },
  }),
  { decorations: ({ drawn }) => drawn },
);

export const highlighting: Layer = {
  extension: [known, plugin],
  update: () => answer.value.value && set.of(answer.value.value),
};
