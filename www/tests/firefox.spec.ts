// Playwright drives only its own build of Firefox, so the machine's is driven by Puppeteer.

import puppeteer from "puppeteer-core";
import { findFirefox } from "../scripts/browsers.js";
import { expect, test } from "./fixture";

test("type, check, step and share in Firefox", async ({ site }) => {
  test.slow();
  const browser = await puppeteer.launch({
    browser: "firefox",
    executablePath: findFirefox(),
    timeout: 90_000,
  });
  try {
    const page = await browser.newPage();
    const errors: unknown[] = [];
    page.on("pageerror", (error) => errors.push(error));
    await page.setViewport({ width: 1280, height: 800 });
    const text = (selector: string, of = page) =>
      expect.poll(() => of.evaluate((wanted) => document.querySelector(wanted)?.textContent ?? "", selector));
    const press = (name: string) => page.locator(`::-p-xpath(//button[normalize-space()="${name}"])`).click();

    await page.goto(`${site}#code=loop%20skip`);
    await text("[aria-label=Verdict]").toMatch(/^Rejected/);
    await page.click(".cm-content");
    await page.keyboard.press("Home");
    await page.keyboard.type("fork exit; ");
    await text("[aria-label=Verdict]").toMatch(/^Proved/);

    await page.click("::-p-text(Plain)");
    await press("Step");
    await press("Step");
    await text("[aria-label='Thread 1']").toContain("exit");

    await press("Share");
    const link = await (await page.waitForSelector("input[aria-label=Link]"))?.evaluate(
      (input) => input.value,
    );
    const other = await (await browser.createBrowserContext()).newPage();
    await other.goto(link ?? "");
    await text("[aria-label='Thread 1']", other).toContain("exit");
    expect(errors).toEqual([]);
  } finally {
    await browser.close();
  }
});
