import { busywait, count, duration, measure, ratio, scratchFile, size } from "../measure.js";
import { printing } from "../programs.js";

export const title = "Proofs at ten times the program";

const [SMALL, LARGE] = [1_500, 15_000];

export const method = `
CPU time and peak resident memory on paper programs with ${count(SMALL)} and with ${count(LARGE)} forks, process start included.`;

const SHAPES = {
  "waiting children": (times) => `${"fork loop skip\n".repeat(times)}exit`,
  "nested forks": (times) => `${"fork { fork exit; loop skip }\n".repeat(times / 2)}loop skip`,
  "written assertions": (times) =>
    `{obs(0)}\n${"{obs(1) * credit} fork exit {obs(0) * credit}\n".repeat(times)}`,
};

const COMMANDS = { check: [["check", "--json"], printing("proved")], prove: [["prove"], /^\{ ?obs\(0\)/] };

export function run() {
  const rows = Object.entries(SHAPES).flatMap(([shape, write]) =>
    Object.entries(COMMANDS).map(([command, [words, expected]]) => {
      const at = (times) => measure([busywait, ...words, scratchFile("paper.bw", write(times))], expected);
      const [small, large] = [at(SMALL), at(LARGE)];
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
