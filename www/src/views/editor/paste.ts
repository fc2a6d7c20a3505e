// A busywait link that is pasted into the editor is opened. In a comment it is text, like any other address.

import type { EditorState } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { mayBeLink, offerIfLink, openIfLink } from "../../state/open";
import { source } from "../../state/program";
import { screen } from "../../state/view";

function isInComment(state: EditorState) {
  const before = state.sliceDoc(0, state.selection.main.from);
  const last = [...before.matchAll(/\/\/.*|\/\*[\s\S]*?(\*\/|$)/g)].at(-1);
  return last !== undefined && last.index + last[0].length === before.length && !last[1];
}

export const pastedLinks = EditorView.domEventHandlers({
  paste(event, editor) {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    if (screen.peek() || !mayBeLink(text)) return false;
    if (isInComment(editor.state)) {
      const before = source.peek();
      // The editor has taken the text by the time that this runs.
      queueMicrotask(() => {
        const pasted = source.peek();
        void offerIfLink(text, () => {
          if (source.peek() === pasted) source.value = before;
        });
      });
      return false;
    }
    // The text is held back until it is known not to be a link, or it would become a draft.
    void openIfLink(text).then((wasLink) => {
      if (wasLink) return;
      editor.dispatch(editor.state.replaceSelection(text), {
        userEvent: "input.paste",
        scrollIntoView: true,
      });
    });
    return true;
  },
});
