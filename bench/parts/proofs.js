import { busywait, count, duration, measure, ratio, scratchFile, size } from "../measure.js";
import { printing } from "../programs.js";

export const title = "Proofs at ten times the program";

// A printed proof must fit the limit on source text, which keeps `prove` to smaller programs.
const FORKS = { check: 10_000, prove: 1_500 };

export const method = `
CPU time and peak resident memory on paper programs, process start included. \`check\` has ${count(FORKS.check)} forks and
\`prove\` ${count(FORKS.prove)}, and then each has ten times as many.`;

const SHAPES = {
  "waiting children": (times) => `${"fork loop skip\n".repeat(times)}exit`,
  "nested forks": (times) => `${"fork { fork exit; loop skip }\n".repeat(times / 2)}loop skip`,
  "written assertions": (times) => `${"{obs(0)} fork exit\n".repeat(times)}loop skip`,
};

const COMMANDS = { check: [["check", "--json"], printing("proved")], prove: [["prove"], /^\{ ?obs\(0\)/] };

export function run() {
  const rows = Object.entries(SHAPES).flatMap(([shape, write]) =>
    Object.entries(COMMANDS).map(([command, [words, expected]]) => {
      const at = (times) => measure([busywait, ...words, scratchFile("paper.bw", write(times))], expected);
      const [small, large] = [at(FORKS[command]), at(10 * FORKS[command])];
      return [
        `\`${command}\`, ${shape}`,
        ...[duration(small.seconds), duration(large.seconds), ratio(large.seconds / small.seconds)],
        ...[size(small.bytes), size(large.bytes), ratio(large.bytes / small.bytes)],
      ];
    }),
  );
  return [
    ["command and program", "time", "at ten times", "growth", "memory", "at ten times", "growth"],
    ...rows,
  ];
}
