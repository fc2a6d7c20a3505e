// Offers the language's words and the program's own names while a word is typed.

import "./completion.css";
import {
  acceptCompletion,
  autocompletion,
  type Completion,
  type CompletionSource,
  moveCompletionSelection,
} from "@codemirror/autocomplete";
import { Prec } from "@codemirror/state";
import { type Command, keymap } from "@codemirror/view";
import { language } from "../../ui/language";

const WORD = /[\p{L}_][\p{L}\p{N}_]*/gu;
const COMMENT = /(\/\/|#).*|\/\*[\s\S]*?(\*\/|$)/g;
/** Letters typed before the list opens by itself. */
const SHORTEST = 3;
/** Characters before and after the cursor in which names are looked for. */
const REACH = 20_000;

const keywords: Completion[] = Object.values(language)
  .flat()
  .flatMap(([, meaning, words]) =>
    (words?.split(" ") ?? []).map((label) => ({ label, detail: meaning.replaceAll("`", "") })),
  );

const source: CompletionSource = (context) => {
  const { state, pos, explicit } = context;
  const before = state.sliceDoc(Math.max(0, pos - REACH), pos);
  // The mark after the text is swallowed only by a comment that is still open.
  if (!`${before}|`.replace(COMMENT, "").endsWith("|")) return null;
  const typed = context.matchBefore(/[\p{L}_][\p{L}\p{N}_]*/u)?.text ?? "";
  if (typed.length < SHORTEST && !explicit) return null;

  const around = `${before.slice(0, before.length - typed.length)} ${state.sliceDoc(pos, pos + REACH)}`;
  const names = new Set(around.replace(COMMENT, "").match(WORD));
  for (const { label } of keywords) names.delete(label);
  const all = [...[...names].map((label) => ({ label })), ...keywords];
  // A finished word needs no list, and the arrow keys then move the cursor as usual.
  if (!explicit && all.some(({ label }) => label === typed)) return null;
  return {
    from: pos - typed.length,
    options: all.filter(({ label }) => label.startsWith(typed)),
    filter: false,
  };
};

const takeFirst: Command = (view) =>
  acceptCompletion(view) || (moveCompletionSelection(true)(view) && acceptCompletion(view));

export const completion = [
  // Nothing is selected at first, so Enter starts a new line unless the user has picked a word.
  autocompletion({ override: [source], selectOnOpen: false, icons: false }),
  Prec.high(keymap.of([{ key: "Tab", run: takeFirst }])),
];
