// A clicker cannot scroll, so Present must show everything.

import { readdirSync, readFileSync } from "node:fs";
import type { Page } from "@playwright/test";
import { expect, test } from "./fixture";

const FOLDER = new URL("../../examples/", import.meta.url);
const EXAMPLES = readdirSync(FOLDER).filter((name) => name.endsWith(".bw"));
const SIZES = [
  { width: 1024, height: 768 },
  { width: 1280, height: 720 },
  { width: 1920, height: 1080 },
];
const PARTS = ".cm-line, .thread, .variable, .last-move, .remark, .verdict, .problem, .slide-view > *";

/** The parts of the slide that the window, or a frame round them, cuts off. */
function outOfSight(page: Page) {
  return page.evaluate((parts) => {
    const isCut = (part: Element) => {
      const { top, bottom, left, right } = part.getBoundingClientRect();
      for (let frame = part.parentElement; frame; frame = frame.parentElement) {
        const box = frame.getBoundingClientRect();
        const clips = frame.id === "app" || getComputedStyle(frame).overflowY !== "visible";
        const beyond = Math.max(box.top - top, bottom - box.bottom, box.left - left, right - box.right);
        if (clips && bottom > top && beyond > 2) return true;
      }
      return false;
    };
    return [...document.querySelectorAll(parts)].filter(isCut).map((part) => part.textContent.slice(0, 60));
  }, PARTS);
}

for (const name of EXAMPLES) {
  test(`nothing of ${name} is out of sight`, async ({ app, page }) => {
    const text = readFileSync(new URL(name, FOLDER), "utf8");
    await app.open(text.replace(/^(\/\/ \w[\w ]*:.*\n)+/, "").trim());
    await app.button("Present").click();
    await expect(app.button("Leave")).toBeVisible();
    for (const size of SIZES) {
      await page.setViewportSize(size);
      for (let step = 0; step < 4; step++) await page.keyboard.press("PageDown");
      await expect(page.locator("[aria-busy=true]")).toHaveCount(0);
      await expect.poll(() => outOfSight(page), JSON.stringify(size)).toEqual([]);
    }
  });
}

test("where even small type has no room, the slide follows the thread that ran", async ({ app, page }) => {
  await page.setViewportSize({ width: 1024, height: 768 });
  await app.open("thread P[i in 0..59] { loop skip }");
  await app.button("Present").click();
  await expect(app.thread(59)).toBeAttached();
  await expect(page.locator("[aria-busy=true]")).toHaveCount(0);
  await app.button("Step thread 57").dispatchEvent("click");
  for (const thread of [58, 59, 0]) {
    await page.keyboard.press("PageDown");
    await expect(app.thread(thread)).toHaveClass(/ran/);
    await expect(app.thread(thread)).toBeInViewport({ ratio: 0.95 });
  }
});
