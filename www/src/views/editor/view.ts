// Ties CodeMirror to the page's state, both ways.

import { history, isolateHistory } from "@codemirror/commands";
import { Compartment, EditorState, type StateEffect, Transaction } from "@codemirror/state";
import { EditorView, lineNumbers, placeholder } from "@codemirror/view";
import { batch, effect, untracked } from "@preact/signals";
import { cursor, revealed } from "../../state/marks";
import { opened, readOnly, source } from "../../state/program";
import { beforeEdit } from "../../state/work";
import type { Layer } from "./layer";
import { layers } from "./layers";
import { pastedLinks } from "./paste";
import { typing } from "./typing";

const lock = new Compartment();
let view: EditorView | undefined;
/** The document as a string, which is costly to make again. */
let held = "";

function reportEdit({ changes }: Transaction) {
  let [removed, inserted] = [0, 0];
  changes.iterChangedRanges((from, to, newFrom, newTo) => {
    removed += to - from;
    inserted += newTo - newFrom;
  });
  beforeEdit(removed, inserted);
}

const report = EditorView.updateListener.of((update) => {
  for (const transaction of update.transactions) {
    if (transaction.annotation(Transaction.userEvent)) reportEdit(transaction);
    // A repair counts as typing, however much text it replaces.
    else if (transaction.docChanged) beforeEdit(0, transaction.newDoc.length);
  }
  batch(() => {
    if (update.docChanged) {
      held = update.state.doc.toString();
      source.value = held;
    }
    const { from, to } = update.state.selection.main;
    if (update.selectionSet || update.docChanged) cursor.value = { from, to };
  });
});

function freshState(doc: string) {
  held = doc;
  return EditorState.create({
    doc,
    extensions: [
      lineNumbers(),
      history(),
      typing,
      layers.map((layer) => layer.extension),
      lock.of(EditorState.readOnly.of(readOnly.peek())),
      placeholder("fork exit; loop skip"),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "Program", tabindex: "0" }),
      // A dropped file is opened by the page, not pasted in.
      EditorView.domEventHandlers({ drop: (event) => Boolean(event.dataTransfer?.files.length) }),
      report,
      pastedLinks,
    ],
  });
}

/** The one change that makes `before` into `after`, so that the cursor keeps its place outside it. */
function difference(before: string, after: string) {
  const shorter = Math.min(before.length, after.length);
  let start = 0;
  while (start < shorter && before[start] === after[start]) start++;
  let end = 0;
  while (start + end < shorter && before[before.length - 1 - end] === after[after.length - 1 - end]) end++;
  return { from: start, to: before.length - end, insert: after.slice(start, after.length - end) };
}

/** Scrolls the editor alone: on a phone, scrolling the page would take the pressed button away. */
function scrollTo(editor: EditorView, position: number) {
  const { top, bottom } = editor.lineBlockAt(position);
  const { scrollTop, clientHeight } = editor.scrollDOM;
  const margin = editor.defaultLineHeight;
  if (top < scrollTop || bottom > scrollTop + clientHeight - margin) {
    editor.scrollDOM.scrollTop = top - clientHeight / 2;
  }
}

function connect(editor: EditorView) {
  let shown = opened.peek();
  effect(() => {
    const [text, count] = [source.value, opened.value];
    untracked(() => {
      if (count !== shown) {
        editor.setState(freshState(text));
        editor.scrollDOM.scrollTop = 0;
      } else if (text !== held) {
        editor.dispatch({ changes: difference(held, text), annotations: isolateHistory.of("full") });
      }
      shown = count;
    });
  });
  effect(() => editor.dispatch({ effects: lock.reconfigure(EditorState.readOnly.of(readOnly.value)) }));
  effect(() => {
    const range = revealed.value;
    if (!range || range.to > editor.state.doc.length) return;
    if (!range.select) return scrollTo(editor, range.from);
    editor.dispatch({ selection: { anchor: range.from, head: range.to }, scrollIntoView: true });
    editor.focus();
  });
  connectLayers(editor);
}

/** Draws once the signals have settled and the text has reached the editor, and all layers at once. */
function connectLayers(editor: EditorView) {
  const waiting = new Map<Layer, StateEffect<unknown>>();
  function draw() {
    const effects = [...waiting.values()];
    waiting.clear();
    if (effects.length > 0) editor.dispatch({ effects });
  }
  for (const layer of layers) {
    effect(() => {
      void [opened.value, source.value];
      const update = layer.update();
      if (update) waiting.set(layer, update);
      else waiting.delete(layer);
      queueMicrotask(draw);
    });
  }
}

export function editorView() {
  if (!view) {
    view = new EditorView({ state: freshState(source.peek()) });
    connect(view);
  }
  return view;
}

/** Types at the cursor, and gives the editor the focus. */
export function insert(text: string) {
  const editor = editorView();
  editor.dispatch({ ...editor.state.replaceSelection(text), scrollIntoView: true, userEvent: "input" });
  editor.focus();
}
