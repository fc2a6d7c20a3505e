// How the page starts: after a reload, without its module, and where it cannot run at all.

import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Route } from "@playwright/test";
import { DIST } from "../scripts/server.js";
import { expect, test } from "./fixture";

for (const origin of ["a link", "typing"]) {
  test(`a reload keeps the run, the lecture and the hidden verdict of a program from ${origin}`, async ({
    app,
    page,
  }) => {
    const source = "fork { loop skip }; exit // mine";
    await app.open(origin === "a link" ? source : undefined);
    if (origin === "typing") await app.write(source);
    await page.getByRole("radio", { name: "Plain" }).check();
    for (let step = 0; step < 2; step++) await app.button("Step").click();
    await expect(app.thread(1)).toBeVisible();
    await app.tab("States").click();
    await page.reload();
    await expect(app.thread(1)).toBeVisible();
    await expect(page.getByRole("radio", { name: "Plain" })).toBeChecked();
    await expect(app.tab("States")).toHaveAttribute("aria-selected", "true");

    await app.button("Present").click();
    await expect(app.button("Leave")).toBeVisible();
    await page.keyboard.press("v");
    await expect(app.verdict).toHaveText(/^Hidden/);
    for (let reloads = 0; reloads < 2; reloads++) {
      await page.reload();
      await expect(app.thread(1)).toBeVisible();
      await expect(app.button("Leave")).toBeVisible();
      await expect(app.verdict).toHaveText(/^Hidden/);
    }
  });
}

test("a link that is followed again starts from its beginning", async ({ app }) => {
  await app.open("fork exit; loop skip");
  for (let step = 0; step < 3; step++) await app.button("Step").click();
  await expect(app.thread(1)).toBeVisible();
  await app.open("fork exit; loop skip");
  await expect(app.thread(0)).toBeVisible();
  await expect(app.thread(1)).toHaveCount(0);
});

test("a link to a text with an error does not show the run of the program before it", async ({
  app,
  page,
}) => {
  await app.open();
  await expect(app.thread(0)).toBeVisible();
  await page.goto(`${app.site}#code=frok%20exit`);
  await expect(app.verdict).toHaveText(/^Invalid/);
  await expect(app.thread(0)).toHaveCount(0);
});

test("a module that fails to load is named, keeps the link, and is tried again", async ({ app, page }) => {
  await page.route("**/*.wasm", (route) => route.fulfill({ status: 503 }));
  const link = `${app.site}#code=loop%20skip`;
  await page.goto(link);
  await expect(page.getByRole("alert")).toContainText("could not be loaded: the server answered 503");
  await expect(page).toHaveURL(link);
  await page.unrouteAll();
  await expect(app.verdict).toHaveText(/^Rejected/, { timeout: 60_000 });
  await expect(app.thread(0)).toBeVisible();
  await expect(page.getByRole("alert")).toHaveCount(0);
});

test("a module that hangs is said to be loading, and can be asked for again", async ({ app, page }) => {
  const held: Route[] = [];
  await page.route("**/*.wasm", (route) => (held.length === 0 ? void held.push(route) : route.continue()));
  await page.goto(app.site);
  await expect(page.getByText("Loading the checker…")).toBeVisible();
  await app.button("Try again").click({ timeout: 30_000 });
  await expect(app.verdict).toHaveText(/^Proved/);
  await app.button("Step").click();
  await expect(app.button("Back")).toBeEnabled();
});

test("the site's folder opened from a disk points to the single file", async ({ page }) => {
  await page.goto(pathToFileURL(join(DIST, "index.html")).href);
  await expect(page.getByText("On a disk, open the single file busywait.html")).toBeVisible();
});

for (const sandbox of ["", "allow-scripts"]) {
  test(`a frame with sandbox="${sandbox}" says what it needs`, async ({ page, site }) => {
    await page.goto(`${site}offline.js`);
    await page.setContent(`<iframe sandbox="${sandbox}" src="${site}?embed"></iframe>`);
    await expect(page.frameLocator("iframe").locator("body")).toContainText(
      "allow-scripts allow-same-origin",
      {
        useInnerText: true,
      },
    );
  });
}

test("an old browser is told which browsers work", async ({ app, page }) => {
  await page.addInitScript(() => Reflect.deleteProperty(HTMLElement.prototype, "popover"));
  await page.goto(app.site);
  await expect(page.getByText(/too old.*114, Firefox 125, Safari 17/)).toBeVisible();
  await expect(app.editor).toHaveCount(0);
});
