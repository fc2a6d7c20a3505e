// Runs the parts of the benchmark that are named, or all, and prints the Markdown of docs/performance.md.
// With --write it also puts each part's section into that page, between the marks with its name.
//
// A part is a file in parts/ that exports `title`, `method` (Markdown), and `run()`, which gives a table as
// a list of rows, the headings first.

import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { cpus, loadavg } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { root } from "./measure.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { write: { type: "boolean" } },
});
const known = readdirSync(join(root, "bench/parts")).map((file) => file.replace(/\.js$/, ""));
const unknown = positionals.find((name) => !known.includes(name));
if (unknown) {
  console.error(`There is no part \`${unknown}\`. The parts are ${known.join(", ")}.`);
  process.exit(2);
}

function markdown([headings, ...rows]) {
  const alignment = headings.map((_, column) => (column === 0 ? "---" : "--:"));
  return [headings, alignment, ...rows].map((row) => `| ${row.join(" | ")} |`).join("\n");
}

function write(name, section) {
  const [path, start, end] = [join(root, "docs/performance.md"), `<!-- ${name} -->`, `<!-- /${name} -->`];
  const page = readFileSync(path, "utf8");
  const [before, after] = page.includes(start)
    ? [page.split(start)[0], page.split(end)[1]]
    : [`${page}\n`, "\n"];
  writeFileSync(path, `${before}${start}\n${section}\n${end}${after}`);
}

for (const name of positionals.length > 0 ? positionals : known) {
  console.error(`Running ${name}…`);
  const start = performance.now();
  try {
    const part = await import(`./parts/${name}.js`);
    const table = markdown(await part.run());
    const machine = `${cpus()[0]?.model.trim()}, ${cpus().length} cores, load ${loadavg()[0].toFixed(1)}`;
    const section = `## ${part.title}\n\n${table}\n\n${part.method.trim()}\n\n\`./x bench ${name}\` on ${machine}.`;
    console.log(`${section}\n`);
    if (values.write) write(name, section);
    console.error(`The part \`${name}\` took ${Math.ceil((performance.now() - start) / 1000)} s.`);
  } catch (error) {
    console.error(`The part \`${name}\` failed: ${error.message}`);
    process.exitCode = 1;
  }
}
