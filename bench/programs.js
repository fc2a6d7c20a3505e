// The programs that several parts use.

import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { busywait, measure, root } from "./measure.js";

export function programsIn(folder) {
  const files = readdirSync(join(root, folder)).filter((file) => file.endsWith(".bw"));
  return files.map((file) => {
    const path = join(root, folder, file);
    return { name: basename(file, ".bw"), path, source: readFileSync(path, "utf8") };
  });
}

/** Each also stands in Promela, in the file of the same name. */
export const large = programsIn("bench/programs");

export const classSize = programsIn("crates/core/tests/cases/memory");

/** The result that a header such as `// explore: live` promises. */
export const promised = (source, command) => new RegExp(`// ${command}: (\\w+)`).exec(source)?.[1];

/** Matches JSON whose first `result`, which is that of the whole program, is this one. */
export const printing = (result) => new RegExp(`^(?:(?!"result").)*"result":"${result}"`, "s");

/** Only the program's own memory model is searched. The command would otherwise go on to try the weaker ones. */
export function explore({ path, source }) {
  const command = [busywait, "explore", "--json", "--no-weaker", path];
  const run = measure(command, printing(promised(source, "explore")));
  const { states, properties } = JSON.parse(run.output);
  return { ...run, states, properties };
}
