import { count, duration, size } from "../measure.js";
import { explore, programsIn } from "../programs.js";

export const title = "Store buffers";

export const method = `
The filter lock for three threads with its fence, from \`bench/programs/tso\`, under \`memory tso\`. CPU time and peak
resident memory of \`busywait explore\`, process start included, until every row has its answer.`;

export function run() {
  const rows = programsIn("bench/programs/tso").map((program) => {
    const { states, properties, seconds, bytes } = explore(program);
    const holding = properties.filter(({ result }) => result === "holds").length;
    return [
      program.name,
      `${holding} of ${properties.length}`,
      count(states),
      duration(seconds),
      size(bytes),
      "2 s",
    ];
  });
  return [["program", "rows that hold", "states", "time", "memory", "target"], ...rows];
}
