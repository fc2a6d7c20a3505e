import "./help.css";
import { useState } from "preact/hooks";
import { Dialog, Lazy, Prose, Segmented } from "../../ui";
import { glossary } from "../../ui/glossary";

const IDEA = [
  "A thread that busy-waits never ends by itself. But `fork exit; loop skip` terminates: a fair scheduler must give the child its turn, and `exit` ends every thread.",
  "The proof counts credits and obligations. To busy-wait, a thread needs a credit. A credit is always made together with an obligation to exit, and a thread that holds an obligation may neither wait nor end. So whenever one thread waits, another thread will reach `exit`.",
  "Press Step to watch that happen, or pick the thread yourself and be the scheduler. Then change the program: the verdict changes as you type. Press a word with a dotted line under it to see what it means.",
];

const LANGUAGE: Record<string, [string, string][]> = {
  "The paper's language": [
    ["`exit`", "End the whole program."],
    ["`loop skip`", "Busy-wait for ever."],
    ["`fork c`, `fork { … }`", "Start a thread."],
    ["`c; c`", "One after the other. A new line means the same as `;`."],
    ["`{obs(1) * credit}`", "An assertion, between any two commands. Also `credit(2)`, `true` and `false`."],
  ],
  "Shared memory": [
    ["`var flag = false`", "A shared variable. Also `var n: 0..3 = 0`, `var a[3] = 0` and `const N = 3`."],
    ["`x := e`, `let y = e`", "Write a variable, or declare a local. Each is one atomic step."],
    ["`await e`", "Busy-wait until `e` holds."],
    ["`if`, `while`, `loop`", "As usual, with `else`, `break`, `continue` and `for i in 1..3`."],
    ["`atomic { … }`", "All in one step. Also `cas(x, old, new)`, `faa(x, n)` and `swap(x, v)`."],
    ["`either { … } or { … }`", "A free choice."],
    ["`proc lock(ref l) { … }`", "A procedure. It may not call itself."],
    [
      "`assert e`, `progress`",
      "`assert` is a fault if `e` is false. `progress` marks a step that does useful work.",
    ],
  ],
  "Ghost signals": [
    [
      "`signal s level 1 means e`",
      "A signal that is set while `e` holds. While it is unset, one thread owes it.",
    ],
    ["`fork owing s { … }`", "Hand the obligation to the child."],
  ],
};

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
    ["Escape", "Leave the editor."],
    ["Ctrl Z, Ctrl Shift Z", "Undo and redo. This works for repairs too. On a Mac, Ctrl is ⌘."],
    ["Ctrl /", "Turn lines into comments, or back into code."],
    ["Ctrl S", "Save the program as a file."],
  ],
};

function Tables({ tables }: { tables: Record<string, [string, string][]> }) {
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
  Language: <Tables tables={LANGUAGE} />,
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
