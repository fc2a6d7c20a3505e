// SPIN's verifier, for the Promela that is written by hand beside a program.

import { execFileSync } from "node:child_process";
import { measure, scratch } from "./measure.js";

/** Builds `pan` in the scratch folder. That is not timed. */
export function compile(programPath, flags) {
  const command = `spin -a "$0" && gcc -w -O2 ${flags} -DMEMLIM=3000 pan.c -o pan`;
  execFileSync("sh", ["-c", command, programPath.replace(/bw$/, "pml")], { cwd: scratch });
}

/** A run counts only if it searches the whole space and finds no error. */
export function pan(flags) {
  const run = measure(["./pan", ...flags.split(" ")], /^(?!.*(too small|not completed)).*errors: 0/s);
  return { ...run, states: Number(/(\S+) states, stored/.exec(run.output)[1]) };
}
