import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { chromiumOptions } from "../../www/scripts/browsers.js";
import { serve } from "../../www/scripts/server.js";
import { busywait, duration, measure, root } from "../measure.js";
import { printing, promised } from "../programs.js";

const { chromium } = createRequire(join(root, "www/"))("@playwright/test");

export const title = "Proofs for every N";

export const method = `
The programs in \`crates/core/tests/cases/every-n\` that have a \`// check:\` line, of which the table gives the slowest. The first
time is the CPU time of \`busywait check\`, with the start of the process. The second is the time on the clock from opening the
program's link in Chromium until the verdict is final, with the loading of the page and of the solver from a local server.`;

const LISTED = 8;
const FOLDER = join(root, "crates/core/tests/cases/every-n");

/** Each program gets a browser context of its own, so nothing is cached. */
async function timesToVerdict(programs) {
  const [site, browser, times] = [await serve(), await chromium.launch(chromiumOptions()), []];
  try {
    for (const { source, result } of programs) {
      const page = await browser.newPage({ serviceWorkers: "block" });
      const start = performance.now();
      await page.goto(`${site.url}#code=${encodeURIComponent(source)}`);
      const verdict = page.locator("[role=status][aria-label=Verdict][aria-busy=false] strong");
      await verdict.filter({ hasText: new RegExp(`^\\W*${result}`, "i") }).waitFor();
      times.push((performance.now() - start) / 1000);
      await page.close();
    }
    return times;
  } finally {
    await browser.close();
    site.close();
  }
}

export async function run() {
  const programs = readdirSync(FOLDER).flatMap((file) => {
    const [name, path] = [file.replace(/\.bw$/, ""), join(FOLDER, file)];
    const source = readFileSync(path, "utf8");
    const result = promised(source, "check");
    return result
      ? [{ name, source, result, ...measure([busywait, "check", "--json", path], printing(result)) }]
      : [];
  });
  const onPage = await timesToVerdict(programs);
  const runs = programs.map((program, index) => ({ ...program, page: onPage[index] }));
  runs.sort((a, b) => b.seconds - a.seconds);
  const most = (key) => `at most ${duration(Math.max(...runs.slice(LISTED).map((other) => other[key])))}`;
  return [
    ["program", "result", "time", "on the page"],
    ...runs
      .slice(0, LISTED)
      .map(({ name, result, seconds, page }) => [name, result, duration(seconds), duration(page)]),
    [`the other ${runs.length - LISTED}`, "", most("seconds"), most("page")],
  ];
}
