// The built site as a host serves it: its weight, its policy, and its life without a network.

import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import type { Route } from "@playwright/test";
import { DIST, serve } from "../scripts/server.js";
import { expect, Playground, test } from "./fixture";

const BUDGET = 500_000;

test("the first verdict takes at most 500 kB gzipped, all from the site's own folder", async ({
  app,
  page,
}) => {
  const requests = new Set<string>();
  page.on("request", (request) => requests.add(request.url()));
  await app.open();
  await expect(app.verdict).toHaveText(/^Proved/);

  const fetched = [...requests].filter((url) => !/^(blob|data|about):/.test(url));
  expect(fetched.filter((url) => !url.startsWith(app.site))).toEqual([]);
  const files = fetched.map((url) => join(DIST, url.slice(app.site.length) || "index.html"));
  const bytes = files.reduce((sum, file) => sum + gzipSync(readFileSync(file)).length, 0);
  expect(files.some((file) => file.endsWith(".wasm"))).toBe(true);
  expect(bytes).toBeLessThanOrEqual(BUDGET);
});

test("the paper's example is stepped before the full module has come, which then takes over the run", async ({
  app,
  page,
}) => {
  const held: Route[] = [];
  let modules = 0;
  await page.route("**/*.wasm", (route) => (modules++ === 0 ? route.continue() : void held.push(route)));
  await app.open();
  for (let step = 0; step < 3; step++) await app.button("Step").click();
  await expect(app.thread(1)).toBeVisible();

  await app.tab("Program order").click();
  await expect.poll(() => held.length).toBe(1);
  await held[0]?.continue();
  await expect(page.getByRole("tabpanel")).toContainText("Fork");
  await app.button("Back").click();
  await expect(app.thread(1)).toHaveCount(0);
});

test("the content security policy refuses a script that is not the site's", async ({ page, site }) => {
  await page.goto(site);
  const ran = await page.evaluate(() => {
    document.head.append(Object.assign(document.createElement("script"), { text: "window.ran = true" }));
    return "ran" in window;
  });
  expect(ran).toBe(false);
});

test.describe("offline", () => {
  test.use({ serviceWorkers: "allow" });

  const kept = (app: Playground) => app.page.waitForFunction(() => navigator.serviceWorker.controller);

  /** Looks for a new version, and gives the state that its worker ends in. */
  const update = (app: Playground) =>
    app.page.evaluate(async () => {
      const registration = await navigator.serviceWorker.ready;
      await registration.update();
      const worker = registration.installing ?? registration.waiting ?? registration.active;
      while (worker && !["activated", "redundant"].includes(worker.state)) {
        await new Promise((resolve) => worker.addEventListener("statechange", resolve, { once: true }));
      }
      return worker?.state;
    });

  test("after one visit everything works with the server gone", async ({ page }) => {
    const site = await serve();
    const app = new Playground(page, site.url);
    await app.open();
    await kept(app);
    site.close();

    await app.open("loop skip");
    await expect(app.verdict).toHaveText(/^Rejected/);
    await app.button("Help").click();
    await expect(page.getByRole("dialog", { name: "Help" })).toBeVisible();
  });

  test("an update is taken only when it is whole, and leaves an open tab working", async ({ page }, info) => {
    const root = info.outputPath("site");
    cpSync(DIST, root, { recursive: true });
    const site = await serve({ root });
    const app = new Playground(page, site.url);
    await app.open();
    await kept(app);
    await app.write("exit // mine");

    const edit = (file: string, change: (text: string) => string) =>
      writeFileSync(join(root, file), change(readFileSync(join(root, file), "utf8")));
    const help = `assets/${readdirSync(join(root, "assets")).find((name) => /^Help.*js$/.test(name))}`;
    rmSync(join(root, help));
    edit("index.html", (html) => html.replace("<title>busywait", "<title>renewed"));
    edit("offline.js", (code) =>
      code.replace('VERSION = "', 'VERSION = "next ').replace(help, "assets/new.js"),
    );
    expect(await update(app)).toBe("redundant");
    await page.reload();
    await expect(page).toHaveTitle("busywait");

    writeFileSync(join(root, "assets/new.js"), "");
    expect(await update(app)).toBe("activated");
    await expect(app.button("Load it now")).toBeVisible();
    await app.button("Help").click();
    await expect(page.getByRole("dialog", { name: "Help" })).toBeVisible();
    await page.reload();
    await expect(page).toHaveTitle("renewed");
    await expect.poll(() => app.text()).toBe("exit // mine");
    site.close();
  });
});
