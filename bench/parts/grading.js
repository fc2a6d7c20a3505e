import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { busywait, duration, measure, root, scratch, scratchFile, size } from "../measure.js";

export const title = "Grading a class";

const STUDENTS = 300;
const RUNAWAYS = 5;

export const method = `
CPU time of \`grade\` on a folder of ${STUDENTS} submissions to the eight exercises of \`docs/problem-sheet.txt\`. No two students' programs
have the same text, so each is judged afresh. A third of the repairs deadlock. A runaway is a repair with more states than the limit allows.`;

const sheet = join(root, "docs/problem-sheet.txt");

const WAITS = "{obs(0) * credit} loop skip {false} {obs(0)}";
const OUTLINE = `{obs(0)} {obs(2) * credit(2)} fork { {obs(2)} exit {false} {obs(0)} }
{obs(0) * credit(2)} fork { ${WAITS} } ${WAITS}`;
const RUNAWAY = "for k in 1..6 { fork { let x = k; for r in 1..100000 { x += locked[k % 2] ? r : 1 } } }";

function answers(student, isRunaway) {
  const sections = readFileSync(sheet, "utf8").split("\n## ").slice(1);
  const [relay, transfer] = sections.slice(6).map((section) => section.split(/```(?:bw)?/)[1]);
  const repaired = transfer.replace("[from], false", "[0], false").replace("[to], false", "[1], false");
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

export function run() {
  const rows = [0, RUNAWAYS].map((runaways) => {
    const folder = `class-${runaways}`;
    mkdirSync(join(scratch, folder));
    for (let student = 1; student <= STUDENTS; student++)
      scratchFile(`${folder}/${student}.txt`, answers(student, student <= runaways));
    const command = [busywait, "grade", sheet, folder, "--base", "https://example.org/"];
    const { seconds, bytes, output } = measure(command, new RegExp(`${STUDENTS} graded`));
    const tally = (pattern) => output.split("\n").filter((line) => pattern.test(line)).length;
    if (tally(/could not be judged/) !== runaways)
      throw new Error("the runaways were not the answers left undecided");
    return [
      runaways ? `with ${runaways} runaways` : "no runaways",
      tally(/,8,8,graded/),
      duration(seconds),
      size(bytes),
    ];
  });
  return [["class", "full marks", "time", "memory"], ...rows];
}
