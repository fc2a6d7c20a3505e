import "./help.css";
import { useState } from "preact/hooks";
import { Dialog, Lazy, Prose, Segmented } from "../../ui";
import { glossary } from "../../ui/glossary";
import { language } from "../../ui/language";

const IDEA = [
  "A thread that busy-waits never ends by itself. But `fork exit; loop skip` terminates: a fair scheduler must give the child its turn, and `exit` ends every thread.",
  "The proof counts credits and obligations. To busy-wait, a thread needs a credit. A credit is always made together with an obligation to exit, and a thread that holds an obligation may neither wait nor end. So whenever one thread waits, another thread will reach `exit`.",
  "Press Step to watch that happen, or pick the thread yourself and be the scheduler. Then change the program: the verdict changes as you type. Press a word with a dotted line under it to see what it means.",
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

function Tables({ tables }: { tables: Record<string, [string, string, string?][]> }) {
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
    entries.map(({ name, text }): [string, string] => [name, text]),
  ]),
);

const loadRules = async () => (await import("../rules/RuleSheet")).RuleSheet;

const PAGES = {
  "The idea": <Idea />,
  Language: <Tables tables={language} />,
  Rules: <Lazy load={loadRules} props={{}} />,
  Keys: <Tables tables={KEYS} />,
  Glossary: <Tables tables={GLOSSARY} />,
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
