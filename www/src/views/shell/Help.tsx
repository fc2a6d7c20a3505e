import "./help.css";
import { useState } from "preact/hooks";
import { Dialog, Lazy, Prose, Segmented } from "../../ui";
import { glossary } from "../../ui/glossary";
import { language } from "../../ui/language";
import { matches, Search } from "../../ui/Search";

const IDEA = [
  "busywait runs small concurrent programs. You can pick the thread that takes each step. The page also tries every schedule, and shows you a run that goes wrong if there is one.",
  "A thread that busy-waits never ends by itself. But `fork exit; loop skip` terminates: a fair scheduler must give the child its turn, and `exit` ends every thread.",
  "The proof counts credits and obligations. To busy-wait, a thread needs a credit. A credit is always made together with an obligation to exit, and a thread that holds an obligation may neither wait nor end. So whenever one thread waits, another thread will reach `exit`.",
  "Press Step to watch that happen, or pick the thread yourself and be the scheduler. Then change the program: the verdict changes as you type. Press a word with a dotted line under it to see what it means.",
];

const SYMBOLS: Rows = [
  ["{A} c {B}", "A triple: a thread that starts c with A has B if c finishes."],
  ["A ∗ B", "The thread has A, and apart from that it has B. Type it as `*`."],
  ["A ⇛ B", "A view shift: the thread can trade A for B without a real step."],
  ["⊨ {A}, ⊭ {A}", "What the thread holds satisfies A, or does not."],
  ["a ⇝ b", "One step leads from a to b."],
];

const KEYS: Record<string, [string, string][]> = {
  "In the run": [
    ["→, ←", "Step, and go back."],
    ["0 to 9", "Step that thread."],
    ["Home, End", "Go to the start or the end of the run."],
    ["P, R", "Play or pause, and reset."],
  ],
  "In a lecture": [
    ["Page Down, Page Up", "Step, and go back. So do the arrows, Space and Backspace."],
    ["V", "Hide or reveal the verdict."],
    ["+, −", "Larger or smaller text."],
    ["F, B", "Full screen, and a blank screen."],
  ],
  "In the editor": [
    ["Alt Enter, Shift Alt Enter", "Step, and go back."],
    ["Tab, Shift Tab", "Indent more or less, once you have begun to edit."],
    ["Ctrl Space", "List the words that can complete this one. Tab takes the first."],
    ["Escape", "Leave the editor."],
    ["Ctrl Z, Ctrl Shift Z", "Undo and redo. This works for repairs too. On a Mac, Ctrl is ⌘."],
    ["Ctrl /", "Turn lines into comments, or back into code."],
    ["Ctrl S", "Save the program as a file."],
  ],
};

type Rows = [name: string, text: string, words?: string][];

function Tables({ tables }: { tables: Record<string, Rows> }) {
  return Object.entries(tables).map(([title, rows]) => (
    <section key={title}>
      <h3>{title}</h3>
      <dl class="help-table">
        {rows.map(([name, text]) => (
          <div key={name}>
            <dt>
              <Prose text={name} />
            </dt>
            <dd>
              <Prose text={text} />
            </dd>
          </div>
        ))}
      </dl>
    </section>
  ));
}

/** The rows that match a query. Those that match by name come first. */
function search(rows: Rows, query: string, title: string) {
  const named = rows.filter(([name]) => matches(query, name));
  return [...new Set([...named, ...rows.filter((row) => matches(query, title, row.join(" ")))])];
}

function Reference({ label, tables }: { label: string; tables: Record<string, Rows> }) {
  const [query, setQuery] = useState("");
  const found = Object.entries(tables)
    .map(([title, rows]) => [title, search(rows, query, title)] as const)
    .filter(([, rows]) => rows.length > 0);
  return (
    <>
      <Search label={label} value={query} onChange={setQuery} />
      {found.length === 0 && (
        <p role="status" class="muted">
          No entry has all of these words.
        </p>
      )}
      <Tables tables={Object.fromEntries(found)} />
    </>
  );
}

function Idea() {
  return (
    <div class="stack help-idea">
      {IDEA.map((text) => (
        <p key={text}>
          <Prose text={text} />
        </p>
      ))}
      <p class="small muted">
        The logic is from Reinhard, Timany and Jacobs,{" "}
        <a href="https://arxiv.org/abs/2010.07800" target="_blank" rel="noreferrer">
          A Separation Logic to Verify Termination of Busy-Waiting for Abrupt Program Exit
        </a>{" "}
        (FTfJP 2020). Everything runs in your browser, and nothing that you type is sent anywhere.
      </p>
    </div>
  );
}

const GLOSSARY = Object.fromEntries(
  Object.entries(glossary).map(([title, entries]) => [
    title,
    entries
      .map(({ name, text }): [string, string] => [name, text])
      .sort(([a], [b]) => a.localeCompare(b, "en")),
  ]),
);

const loadRules = async () => (await import("../rules/RuleSheet")).RuleSheet;

const PAGES = {
  "The idea": <Idea />,
  Language: (
    <Reference
      key="language"
      label="Search the language"
      tables={{ ...language, "Symbols in proofs": SYMBOLS }}
    />
  ),
  Rules: <Lazy load={loadRules} props={{}} />,
  Keys: <Tables tables={KEYS} />,
  Glossary: <Reference key="glossary" label="Search the glossary" tables={GLOSSARY} />,
};

type Page = keyof typeof PAGES;

export function Help({ onClose }: { onClose(): void }) {
  const [page, setPage] = useState<Page>("The idea");
  const options = (Object.keys(PAGES) as Page[]).map((value) => ({ value, label: value }));
  return (
    <Dialog title="Help" wide onClose={onClose}>
      <div>
        <Segmented label="Topic" value={page} options={options} onChange={setPage} />
      </div>
      {PAGES[page]}
    </Dialog>
  );
}
