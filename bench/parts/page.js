import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { chromiumOptions } from "../../www/scripts/browsers.js";
import { serve } from "../../www/scripts/server.js";
import { weigh } from "../../www/scripts/weigh.js";
import { initSync, linkFragment } from "../../www/wasm/busywait.js";
import { root } from "../measure.js";
import { promised } from "../programs.js";

const { chromium } = createRequire(join(root, "www/"))("@playwright/test");

const [THREADS, STEPS, SAMPLES] = [100, 10_000, 60];
/** Each has another result than the one before it, so an old verdict cannot be taken for the new one. */
const COURSE = ["dekker", "weak-semaphore-three", "peterson"];
const LINKED = ["25-peterson", "27-ticket-lock", "39-flag-then-look"];

export const title = "The page";

export const method = `
Headless Chromium without a GPU, at 1440×900, ${SAMPLES} samples each. A time runs from the click or the keystroke until
the page holds the answer, plus the frame that then lays it out and paints it, but not the wait for that frame.
The programs with rows are in \`crates/core/tests/cases/course\`. The weaker memory models are tried later, and are not timed.
The bytes are those of every file that the page has asked for when it shows a verdict and a run, each through gzip.
For a link they are the most that any of ${LINKED.map((name) => `\`${name}\``).join(", ")} in \`examples\` takes. The complete module,
which has the solver, is fetched afterwards.`;

/** Runs in the page: milliseconds from an action until an element's text has changed and is painted. */
async function timeInPage({ typed, watched }) {
  const element = document.querySelector(watched);
  const answered = new Promise((resolve) => {
    const observer = new MutationObserver(() => {
      if (element.getAttribute("aria-busy") === "true") return;
      observer.disconnect();
      resolve(performance.now());
    });
    observer.observe(element, { subtree: true, childList: true, characterData: true, attributes: true });
  });
  const step = [...document.querySelectorAll("button")].find((button) => button.textContent === "Step");
  const start = performance.now();
  if (typed) document.execCommand("insertText", false, typed);
  else step.click();
  const handling = (await answered) - start;

  // A message posted from the frame's callback arrives once the frame is painted.
  const painting = await new Promise((resolve) => {
    requestAnimationFrame(() => {
      const [began, channel] = [performance.now(), new MessageChannel()];
      channel.port1.onmessage = () => resolve(performance.now() - began);
      channel.port2.postMessage(0);
    });
  });
  return handling + painting;
}

async function sample(page, action) {
  const times = [];
  while (times.length < SAMPLES) {
    await page.waitForTimeout(60);
    times.push(await page.evaluate(timeInPage, action));
  }
  times.sort((a, b) => a - b);
  return [0.5, 0.9].map((share) => `${times[Math.floor(share * SAMPLES)].toFixed(1)} ms`);
}

function manyThreads() {
  const children = THREADS - 1;
  // The main thread takes ST-Seq and ST-Fork for each child, and then waits at its `exit`.
  const forking = Array(2 * children).fill(0);
  const waiting = Array.from({ length: STEPS - forking.length }, (_, step) => 1 + (step % children));
  const moves = [...forking, ...waiting].map((thread) => ({ thread }));
  return fragment(`${"fork loop skip\n".repeat(children)}exit`, moves);
}

/** The times from a keystroke until a program of a course has an answer in every row. */
async function rowsAfterKeystroke(page, url, name) {
  const source = readFileSync(join(root, "crates/core/tests/cases/course", `${name}.bw`), "utf8");
  await page.goto(`${url}#${fragment(source, [])}`);
  const result = new RegExp(`^\\W*${promised(source, "explore")}`, "i");
  const verdict = page.getByRole("status", { name: "Verdict" }).locator("strong").filter({ hasText: result });
  await verdict.waitFor();
  await page.getByRole("textbox", { name: "Program" }).press("ControlOrMeta+End");
  const times = await sample(page, { typed: " ", watched: "[aria-label=Verdict]" });
  const rows = await page.getByRole("list", { name: "Properties" }).getByRole("listitem").count();
  if (rows < 2 || (await verdict.count()) === 0) throw new Error(`${name} did not get its rows`);
  return [`keystroke to all ${rows} rows, on \`${name}\``, ...times, "100 ms"];
}

function fragment(source, moves, mode = "plain") {
  initSync({ module: readFileSync(join(root, "www/wasm/busywait_bg.wasm")) });
  return linkFragment({
    source,
    mode,
    moves,
    scheduler: { starve: 0 },
    strict: false,
    lecture: false,
    verdictHidden: false,
    guidedOnReveal: false,
  });
}

export async function run() {
  const site = await serve();
  const browser = await chromium.launch(chromiumOptions());
  try {
    const newPage = () =>
      browser.newPage({ viewport: { width: 1440, height: 900 }, serviceWorkers: "block" });
    const links = [];
    for (const name of LINKED) {
      const [visit, source] = [await newPage(), readFileSync(join(root, "examples", `${name}.bw`), "utf8")];
      links.push((await weigh(visit, site.url, `#${fragment(source, [], "guided")}`)).bytes);
      await visit.close();
    }
    const page = await newPage();
    const { bytes } = await weigh(page, site.url);

    // By now the complete module has taken over.
    await page.waitForTimeout(5000);
    await page.getByRole("textbox", { name: "Program" }).press("ControlOrMeta+End");
    const keystroke = await sample(page, { typed: ";", watched: "[aria-label=Verdict]" });

    const rows = [];
    for (const name of COURSE) rows.push(await rowsAfterKeystroke(page, site.url, name));

    await page.goto(`${site.url}#${manyThreads()}`);
    await page.getByRole("group", { name: "Thread 2", exact: true }).waitFor();
    const step = await sample(page, { watched: "[aria-label='The run']" });
    return [
      ["measure", "median", "90th percentile", "target"],
      ["keystroke to verdict, on the paper's example", ...keystroke, "50 ms"],
      ...rows,
      [`a step, with ${THREADS} threads and ${STEPS.toLocaleString("en")} steps behind it`, ...step, "16 ms"],
      ["loaded before the first verdict", `${Math.round(bytes / 1000)} kB`, "", "400 kB"],
      ["loaded for a link to a memory program", `${Math.round(Math.max(...links) / 1000)} kB`, "", "900 kB"],
    ];
  } finally {
    await browser.close();
    site.close();
  }
}
