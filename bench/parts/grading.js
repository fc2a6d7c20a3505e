import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { busywait, duration, measure, root, scratch, scratchFile, size } from "../measure.js";

export const title = "Grading a class";

const STUDENTS = 300;
const RUNAWAYS = 5;

export const method = `
CPU time of \`grade\` on a folder of ${STUDENTS} submissions. No two students' programs have the same text, so each is judged afresh.
\`docs/problem-sheet.txt\` has eight exercises. A third of its repairs deadlock, and a runaway is a repair with more states than the limit allows.
\`docs/lab-sheet.txt\` has five, with 14 tests in all. A third of the students hand in code that is nearly right, and fails some tests of each.`;

const [sheet, lab] = ["problem-sheet", "lab-sheet"].map((name) => join(root, `docs/${name}.txt`));

const WAITS = "{obs(0) * credit} loop skip {false} {obs(0)}";
const OUTLINE = `{obs(0)} {obs(2) * credit(2)} fork { {obs(2)} exit {false} {obs(0)} }
{obs(0) * credit(2)} fork { ${WAITS} } ${WAITS}`;
const RUNAWAY = "let x = 0; for r in 1..100000 { either { x += r } or { x -= 1 } }; assert x != 1 << 40";

function answers(student, isRunaway) {
  const sections = readFileSync(sheet, "utf8").split("\n## ").slice(1);
  const [relay, transfer] = sections.slice(6).map((section) => section.split(/```(?:bw)?/)[1]);
  const repaired = transfer
    .replace("[from]", "[from < to ? from : to]")
    .replace("[to]", "[from < to ? to : from]");
  const repair = isRunaway
    ? repaired.replace("// edit", `; ${RUNAWAY}`)
    : student % 3 === 0
      ? transfer
      : repaired;
  const signals = relay
    .replace("\nfor", "signal gone[i in 0..2] level i means go[i]\nfor")
    .replace("fork", "fork owing gone[i + 1]");
  const given = [
    "prediction: diverges",
    "prediction: conditional",
    "moves: 0 0 1 2 1 2 1 2 1",
    "moves: 0 0 0 0 1 2 1 2 1 1 1 2 2 2",
    "ghost moves: 0+ 0 0/0/1 0+ 0 0/2/0 2+ 2 2/0/1 2/3/0 2",
    ...[OUTLINE, signals, repair].map((program) => `\`\`\`\n// by ${student}\n${program}\n\`\`\``),
  ];
  const body = sections.map((section, index) => `## ${section.split("\n")[0]}\n${given[index]}\n`);
  return `busywait answers, format 1\n# Busy-waiting and termination\nname: Student ${student}\n${body.join("")}`;
}

function labAnswers(student) {
  const file = join(root, "crates/core/tests/classroom/lab", student % 3 === 0 ? "nearly.txt" : "right.txt");
  const text = readFileSync(file, "utf8").replace(/^name: .*/m, `name: Student ${student}`);
  return text.replaceAll("```bw\n", `\`\`\`bw\nconst STUDENT = ${student}\n`);
}

function grade(name, sheetFile, answersOf, { runaways = 0, target }) {
  const folder = name.replace(/\W+/g, "-");
  mkdirSync(join(scratch, folder));
  for (let student = 1; student <= STUDENTS; student++)
    scratchFile(`${folder}/${student}.txt`, answersOf(student, student <= runaways));
  const command = [busywait, "grade", sheetFile, folder, "--base", "https://example.org/"];
  const { seconds, bytes, output } = measure(command, new RegExp(`${STUDENTS} graded`));
  const tally = (pattern) => output.split("\n").filter((line) => pattern.test(line)).length;
  if (tally(/could not be judged/) !== runaways)
    throw new Error("the runaways were not the answers left undecided");
  return [name, tally(/,(\d+),\1,graded/), duration(seconds), size(bytes), target];
}

export function run() {
  return [
    ["class", "full marks", "time", "memory", "target"],
    grade("problem sheet", sheet, answers, { target: "5 s" }),
    grade(`problem sheet, with ${RUNAWAYS} runaways`, sheet, answers, { runaways: RUNAWAYS, target: "5 s" }),
    grade("lab", lab, labAnswers, { target: "30 s" }),
  ];
}
