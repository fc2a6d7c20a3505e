import { count, ratio, scratchFile } from "../measure.js";
import { explore, large } from "../programs.js";

export const title = "Time for each state as the space grows";

export const method = `
The same program with one constant changed, so that it has over ten times the states. CPU time divided by states.`;

/** A program, a constant of it, and two values for that. */
const SIZES = [
  ["filter-lock", "ROUNDS", 2, 4],
  ["ring-server", "SIZE", 4, 6],
];

function perState(name, constant, value) {
  const original = large.find((program) => program.name === name).source;
  const source = original.replace(new RegExp(`const ${constant} = \\d+`), `const ${constant} = ${value}`);
  const { states, seconds } = explore({ source, path: scratchFile(`${name}.bw`, source) });
  return { states, nanoseconds: (seconds / states) * 1e9 };
}

export function run() {
  const rows = SIZES.map(([name, constant, ...values]) => {
    const [small, big] = values.map((value) => perState(name, constant, value));
    const figures = [small, big].flatMap(({ states, nanoseconds }) => [
      count(states),
      `${Math.round(nanoseconds)} ns`,
    ]);
    return [
      `${name}, \`${constant}\` ${values.join(" and ")}`,
      ...figures,
      ratio(big.nanoseconds / small.nanoseconds),
    ];
  });
  return [["program", "states", "for each", "states", "for each", "slower"], ...rows];
}
