import { count, duration, ratio } from "../measure.js";
import { compile, pan } from "../pan.js";
import { explore, programsIn } from "../programs.js";

export const title = "The three properties of a lock, beside SPIN";

export const method = `
The filter lock for four threads and the bakery for three, from \`bench/programs/properties\`. One run of \`explore\` answers
mutual exclusion, deadlock freedom and starvation freedom, and all three hold. SPIN needs a run of \`pan\` for each: a
search for assertion violations, and two for cycles under weak fairness (\`-a -f\`). The Promela is written by hand to
favour SPIN: its waits block, steps on locals are merged with their neighbours, the formulas need no extra variables,
one formula covers the starvation of all threads, and \`pan\`'s stack and hash table are sized for the search.
The figures are CPU time on one core: ours from source to verdict, and SPIN's without \`spin -a\` and \`gcc -O2\`.`;

/** The depth of the stack, and the logarithm of the size of the hash table. */
const SIZES = { bakery: "-m10000 -w22", "filter-lock": "-m25000 -w19" };

function threeRuns({ name, path }) {
  compile(path, "-DSAFETY -DNOCLAIM");
  const safety = pan(SIZES[name]);
  compile(path, "-DNFAIR=2");
  return [
    safety,
    ...["deadlock_freedom", "starvation_freedom"].map((claim) => pan(`-a -f ${SIZES[name]} -N ${claim}`)),
  ];
}

export function run() {
  const rows = programsIn("bench/programs/properties").map((program) => {
    const ours = explore(program);
    const theirs = threeRuns(program).map(({ seconds }) => seconds);
    const total = theirs.reduce((sum, seconds) => sum + seconds);
    return [
      program.name,
      count(ours.states),
      ...[ours.seconds, ...theirs, total].map(duration),
      ratio(total / ours.seconds),
    ];
  });
  return [
    ["program", "states", "time", "`pan`: exclusion", "deadlock", "starvation", "together", "faster"],
    ...rows,
  ];
}
