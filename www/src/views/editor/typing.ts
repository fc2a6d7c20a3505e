// Keys, and help with indenting and with words.

import { historyKeymap, indentLess, indentMore, standardKeymap, toggleComment } from "@codemirror/commands";
import { Compartment, EditorState } from "@codemirror/state";
import { type Command, EditorView, keymap } from "@codemirror/view";

const INDENT = "  ";

/** Keeps the indent, and deepens it after a line that opens a body. */
const newLine: Command = (view) => {
  if (view.state.readOnly) return false;
  const { from, to } = view.state.selection.main;
  const line = view.state.doc.lineAt(from);
  const before = line.text.slice(0, from - line.from);
  const indent = before.slice(0, before.length - before.trimStart().length);
  const opens = /(\{|\b(fork|loop|else|do|co))\s*$/i.test(before);
  const opening = `\n${indent}${opens ? INDENT : ""}`;
  const closing = opens && view.state.sliceDoc(to, to + 1) === "}" ? `\n${indent}` : "";
  view.dispatch({
    changes: { from, to, insert: opening + closing },
    selection: { anchor: from + opening.length },
    scrollIntoView: true,
    userEvent: "input",
  });
  return true;
};

const closingBrace = EditorView.inputHandler.of((view, from, to, text) => {
  const line = view.state.doc.lineAt(from);
  const before = line.text.slice(0, from - line.from);
  if (text !== "}" || before.trim() !== "" || !before.endsWith(INDENT)) return false;
  const start = from - INDENT.length;
  view.dispatch({
    changes: { from: start, to, insert: "}" },
    selection: { anchor: start + 1 },
    userEvent: "input.type",
  });
  return true;
});

const leave: Command = (view) => {
  view.setTabFocusMode(UNTIL_NEXT_KEY);
  view.contentDOM.blur();
  return true;
};

const UNTIL_NEXT_KEY = 2 ** 31;

/** A user who enters the editor with Tab can leave it with Tab. It indents only once they have pressed another key. */
const passThrough = EditorView.domEventObservers({
  keyup: (event, view) => {
    if (event.key === "Tab" && arriving) view.setTabFocusMode(UNTIL_NEXT_KEY);
    arriving = false;
  },
  keydown: () => {
    arriving = false;
  },
  focus: () => {
    arriving = true;
  },
});
let arriving = false;

/** On focus, the browser puts the caret in front of an inferred assertion, where a key would type nothing. */
const caretInText = EditorView.domEventObservers({
  keydown: (_, view) => {
    const { anchorNode, isCollapsed } = getSelection() ?? {};
    const element = anchorNode instanceof Element ? anchorNode : anchorNode?.parentElement;
    if (isCollapsed && !element?.closest(".cm-line")) view.focus();
  },
});

const words = new Compartment();

/** Completion is fetched at the first key, so that the page starts without it. The editor works if that fails. */
const loadCompletion = EditorView.domEventObservers({
  keydown: (_, view) => {
    import("./completion").then(
      ({ completion }) => {
        if (words.get(view.state) !== completion) view.dispatch({ effects: words.reconfigure(completion) });
      },
      () => {},
    );
  },
});

export const typing = [
  words.of([]),
  loadCompletion,
  caretInText,
  closingBrace,
  passThrough,
  EditorState.languageData.of(() => [{ commentTokens: { line: "//" } }]),
  keymap.of([
    { key: "Enter", run: newLine, shift: newLine },
    { key: "Tab", run: indentMore, shift: indentLess },
    { key: "Mod-/", run: toggleComment },
    { key: "Escape", run: leave },
    ...standardKeymap,
    ...historyKeymap,
  ]),
];
