import { readFileSync } from "node:fs";
import { join } from "node:path";
import { busywait, duration, measure, root, scratchFile } from "../measure.js";
import { classSize, printing, promised } from "../programs.js";

export const title = "The ghost-signal check";

export const method = `
CPU time of \`busywait check\`, with the start of the process and the kernel's check of the certificate. The first rows have
100 threads that are alike. The others are the programs in \`crates/core/tests/cases/memory\` that have a \`// check:\` line,
of which the table gives the slowest.`;

const LISTED = 5;
const THREADS = 100;
const SCALED = ["signals/join-counter", "signals/barrier-rounds", "memory/ticket-lock"];

const check = (path, result) => measure([busywait, "check", "--json", path], printing(result));

function scaled(file) {
  const [name, source] = [
    file.split("/")[1],
    readFileSync(join(root, `crates/core/tests/cases/${file}.bw`), "utf8"),
  ];
  if (!source.includes("const N = 3")) throw new Error(`${file} has no N to raise`);
  const path = scratchFile(`${name}.bw`, source.replace("const N = 3", `const N = ${THREADS}`));
  return [`${name}, N = ${THREADS}`, "proved", duration(check(path, "proved").seconds)];
}

export function run() {
  const runs = classSize.flatMap(({ name, path, source }) => {
    const result = promised(source, "check");
    return result ? [{ name, result, ...check(path, result) }] : [];
  });
  runs.sort((a, b) => b.seconds - a.seconds);
  return [
    ["program", "result", "time"],
    ...SCALED.map(scaled),
    ...runs.slice(0, LISTED).map(({ name, result, seconds }) => [name, result, duration(seconds)]),
    [`the other ${runs.length - LISTED}`, "", `at most ${duration(runs[LISTED].seconds)}`],
  ];
}
