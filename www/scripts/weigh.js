// How much a first visit loads. The benchmark and the tests both ask.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { DIST } from "./server.js";

/** Runs in the page, and marks the moment at which it first holds both a verdict and a run. */
function markAnswer() {
  const observer = new MutationObserver(() => {
    const verdict = document.querySelector("[aria-label=Verdict][aria-busy=false] strong");
    if (!verdict || !document.querySelector("[aria-label='The run'] [role=group]")) return;
    observer.disconnect();
    performance.mark("answered");
  });
  observer.observe(document, { subtree: true, childList: true, attributes: true });
}

/** Opens the site in a new page. Gives the files that were asked for until the answer, and their size through gzip. */
export async function weigh(page, site, fragment = "") {
  const requests = [];
  page.on("request", (request) => request.url().startsWith("http") && requests.push(request));
  await page.addInitScript(markAnswer);
  await page.goto(site + fragment);
  await page.waitForFunction(() => performance.getEntriesByName("answered").length > 0);
  // A request is listed only once it has ended.
  await Promise.all(requests.map(async (request) => (await request.response())?.finished()));
  const urls = await page.evaluate(() => {
    const [{ startTime }] = performance.getEntriesByName("answered");
    return performance
      .getEntriesByType("resource")
      .flatMap((it) => (it.startTime <= startTime ? [it.name] : []));
  });
  const files = ["index.html", ...new Set(urls.map((url) => url.replace(site, "")))];
  const bytes = files.reduce((sum, file) => sum + gzipSync(readFileSync(join(DIST, file))).length, 0);
  return { files, bytes };
}
