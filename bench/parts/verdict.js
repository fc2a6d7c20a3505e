import { busywait, duration, geometricMean, measure, ratio, scratchFile } from "../measure.js";
import { classSize, explore, promised } from "../programs.js";

export const title = "From source to verdict, at class size";

export const method = `
CPU time of \`busywait explore\`, process start included, against \`spin -a\`, \`gcc\` and \`pan -l -f\` together on the
exported model. SPIN is given its quickest way for a small model: no optimisation in \`gcc\`, and a small hash table.`;

const NAMES = [
  "flag",
  "peterson",
  "lock-order-broken",
  "spin-lock",
  "clh-lock",
  "server-pool",
  "test-then-set",
];

const VERDICTS = { faults: /assertion violated/, diverges: /non-progress cycle \(at/ };

export function run() {
  const rows = NAMES.map((name) => {
    const program = classSize.find((candidate) => candidate.name === name);
    scratchFile("model.pml", measure([busywait, "export", "--promela", program.path], /init \{/).output);
    const tools = "spin -a model.pml && gcc -w -DNP -DNFAIR=4 pan.c -o pan && ./pan -l -f -w16 -m100000";
    const theirs = measure(["sh", "-c", tools], VERDICTS[promised(program.source, "explore")] ?? /errors: 0/);
    return { name, ours: explore(program).seconds, theirs: theirs.seconds };
  });
  return [
    ["program", "time", "SPIN's", "faster"],
    ...rows.map(({ name, ours, theirs }) => [name, duration(ours), duration(theirs), ratio(theirs / ours)]),
    ["geometric mean", "", "", ratio(geometricMean(rows.map(({ ours, theirs }) => theirs / ours)))],
  ];
}
