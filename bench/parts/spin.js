import { count, duration, geometricMean, ratio, size } from "../measure.js";
import { compile, pan } from "../pan.js";
import { explore, large } from "../programs.js";

export const title = "The explorer beside SPIN";

export const method = `
Each program in \`bench/programs\` is written in both languages with the same steps on shared memory, and the whole space
has to be searched. The Promela favours SPIN: its waits block, steps on counters are merged with their neighbours,
locals are cleared once they are not needed, and partial-order reduction is on. Only in \`ticket-lock\` are the threads alike. The figures are CPU
time and peak resident memory on one core: ours from source to verdict, SPIN's for \`pan -l -f\` alone, compiled with
\`gcc -O2 -DNP -DNFAIR=4\`. \`pan\` gets \`-m100000\`, except where it needs a deeper stack.`;

const DEPTHS = { "ring-server": 2_000_000 };

function nonProgressCycles({ name, path }) {
  compile(path, "-DNP -DNFAIR=4");
  return pan(`-l -f -m${DEPTHS[name] ?? 100_000}`);
}

export function run() {
  const pairs = large.map((program) => ({
    name: program.name,
    ours: explore(program),
    theirs: nonProgressCycles(program),
  }));
  const lead = (figure) => pairs.map(({ ours, theirs }) => theirs[figure] / ours[figure]);
  const [faster, smaller] = [lead("seconds"), lead("bytes")];
  return [
    ["program", "states", "`pan`'s", "time", "`pan`'s", "faster", "memory", "`pan`'s", "smaller"],
    ...pairs.map(({ name, ours, theirs }, index) => [
      name,
      ...[count(ours.states), count(theirs.states)],
      ...[duration(ours.seconds), duration(theirs.seconds), ratio(faster[index])],
      ...[size(ours.bytes), size(theirs.bytes), ratio(smaller[index])],
    ]),
    ["geometric mean", "", "", "", "", ratio(geometricMean(faster)), "", "", ratio(geometricMean(smaller))],
  ];
}
