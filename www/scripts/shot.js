// Takes screenshots of the built page. Each `--size` gives one, named after it if there are several.

import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { chromium } from "@playwright/test";
import { chromiumOptions } from "./browsers.js";
import { serve } from "./server.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    file: { type: "string" },
    code: { type: "string" },
    hash: { type: "string", default: "" },
    size: { type: "string", multiple: true, default: ["1440x900"] },
    click: { type: "string", multiple: true, default: [] },
    dark: { type: "boolean" },
    full: { type: "boolean" },
  },
});
const output = positionals[0] ?? "screenshot.png";
const code = values.file ? readFileSync(values.file, "utf8") : values.code;

const site = await serve();
const browser = await chromium.launch(chromiumOptions());
try {
  const page = await browser.newPage({
    colorScheme: values.dark ? "dark" : "light",
    serviceWorkers: "block",
  });
  page.on("pageerror", (error) => console.error(error));
  page.on("console", (message) => message.type() === "error" && console.error(message.text()));
  const settle = async () => {
    await page.waitForTimeout(200);
    await page.waitForFunction(() => !document.querySelector("[aria-busy=true]")).catch(() => {});
    await page.waitForTimeout(200);
  };
  await page.goto(`${site.url}#${code ? `code=${encodeURIComponent(code)}` : values.hash}`);
  await settle();
  for (const name of values.click) {
    const named = ["button", "tab", "radio", "menuitem", "checkbox", "link"].map((role) =>
      page.getByRole(role, { name, exact: true }),
    );
    await named
      .reduce((all, one) => all.or(one))
      .first()
      .click({ timeout: 10_000 });
    await settle();
  }
  for (const size of values.size) {
    const [width, height = 740] = size.split("x").map(Number);
    await page.setViewportSize({ width, height });
    await settle();
    const path = values.size.length > 1 ? output.replace(/\.png$/, `-${width}.png`) : output;
    await page.screenshot({ path, fullPage: values.full });
    console.log(path);
  }
} finally {
  await browser.close();
  site.close();
}
