import { busywait, duration, measure } from "../measure.js";
import { classSize, printing, promised } from "../programs.js";

export const title = "The ghost-signal check";

export const method = `
CPU time of \`busywait check\`, process start included, on each program in \`crates/core/tests/cases/memory\` that has a
\`// check:\` line. The table gives the slowest.`;

const LISTED = 5;

export function run() {
  const runs = classSize.flatMap(({ name, path, source }) => {
    const result = promised(source, "check");
    return result
      ? [{ name, result, ...measure([busywait, "check", "--json", path], printing(result)) }]
      : [];
  });
  runs.sort((a, b) => b.seconds - a.seconds);
  return [
    ["program", "result", "time"],
    ...runs.slice(0, LISTED).map(({ name, result, seconds }) => [name, result, duration(seconds)]),
    [`the other ${runs.length - LISTED}`, "", `at most ${duration(runs[LISTED].seconds)}`],
  ];
}
