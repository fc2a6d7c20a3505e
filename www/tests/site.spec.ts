// The built site as a host serves it: its weight, its policy, and its life without a network.

import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Route } from "@playwright/test";
import { DIST, serve } from "../scripts/server.js";
import { weigh } from "../scripts/weigh.js";
import { documentFragment, initSync } from "../wasm/busywait.js";
import { expect, Playground, test } from "./fixture";

const example = (name: string) =>
  `#code=${encodeURIComponent(readFileSync(`../examples/${name}.bw`, "utf8"))}`;

for (const [what, fragment, most] of [
  ["the first screen", "", 400],
  ["a link to a lock with signals", example("25-peterson"), 900],
] as const) {
  test(`${what} takes one module and at most ${most} kB gzipped, all from the site's own folder`, async ({
    app,
    page,
  }) => {
    const elsewhere: string[] = [];
    page.on("request", (request) => {
      if (request.url().startsWith("http") && !request.url().startsWith(app.site))
        elsewhere.push(request.url());
    });
    const { files, bytes } = await weigh(page, app.site, fragment);
    await expect(app.verdict).toHaveText(/^Proved/);
    expect(elsewhere).toEqual([]);
    expect(files.filter((file) => file.endsWith(".wasm"))).toHaveLength(1);
    expect(bytes).toBeLessThanOrEqual(most * 1000);
  });
}

test("a share link to a program needs no complete module, and a link to a sheet asks for no other", async ({
  app,
  otherProfile,
}) => {
  await app.open("var x = 0; fork x := 1; await x == 1");
  const reader = await otherProfile();
  await reader.page.route("**/busywait_bg*.wasm", (route) => route.abort());
  await reader.page.goto(await app.shareLink());
  await expect(reader.verdict).toHaveText(/^Terminates/);
  await reader.button("Step").click();
  await expect(reader.button("Back")).toBeEnabled();

  initSync({ module: readFileSync("wasm/busywait_bg.wasm") });
  const lesson = readdirSync("../lessons", { recursive: true }).find((file) => String(file).endsWith(".txt"));
  const student = await otherProfile();
  const asked = student.page.waitForRequest("**/*.wasm");
  await student.page.goto(`${app.site}#${documentFragment(readFileSync(`../lessons/${lesson}`, "utf8"))}`);
  expect((await asked).url()).toContain("busywait_bg");
});

test("the paper's example is stepped before the complete module has come, which then takes over the run", async ({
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

test("a table that is saved while the complete module is on its way holds the run", async ({ app, page }) => {
  const held: Route[] = [];
  await page.route("**/busywait_bg*.wasm", (route) => void held.push(route));
  await app.open("var n = 0\nthread P { n := 7 }");
  await app.button("Step").click();
  await app.button("Save the table").click();
  const saving = page.waitForEvent("download");
  await page.getByRole("menuitem", { name: "Save as Markdown" }).click();
  await expect.poll(() => held.length).toBe(1);
  await held[0]?.continue();
  expect(readFileSync(await (await saving).path(), "utf8")).toContain("n = 7");
});

test("without the complete module programs still work, and the rest waits for it", async ({ app, page }) => {
  await page.route("**/busywait_bg*.wasm", (route) => route.abort());
  await app.open();
  await app.tab("Program order").click();
  await expect(page.getByRole("alert")).toContainText("could not be loaded");
  await app.write("fork { loop skip }; loop skip");
  await expect(app.verdict).toHaveText(/^Rejected/);
  await app.write("fork { loop skip }; exit");
  for (let step = 0; step < 3; step++) await app.button("Step").click();
  await expect(app.thread(1)).toBeVisible();

  await page.unrouteAll();
  await page.evaluate(() => dispatchEvent(new Event("online")));
  await expect(page.getByRole("tabpanel")).toContainText("Fork");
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

  /** A copy of the site whose files a test may change. */
  async function copyOfSite(root: string) {
    cpSync(DIST, root, { recursive: true });
    const read = (file: string) => readFileSync(join(root, file), "utf8");
    const write = (file: string, text: string) => writeFileSync(join(root, file), text);
    const asset = (name: RegExp) =>
      `assets/${readdirSync(join(root, "assets")).find((file) => name.test(file))}`;
    return { ...(await serve({ root })), root, read, write, asset };
  }

  test("an update is taken only when it is whole, and leaves an open tab working", async ({ page }, info) => {
    const site = await copyOfSite(info.outputPath("site"));
    const app = new Playground(page, site.url);
    await app.open();
    await kept(app);
    await app.write("exit // mine");

    const help = site.asset(/^Help.*js$/);
    const code = site.read(help);
    rmSync(join(site.root, help));
    const html = site.read("index.html").replace("<title>busywait", "<title>renewed");
    site.write("index.html", html);
    site.write(
      "offline.js",
      site.read("offline.js").replace('VERSION = "', 'VERSION = "next ').replace(help, "assets/new.js"),
    );
    expect(await update(app), "a file is missing").toBe("redundant");
    site.write("assets/new.js", code.slice(0, code.length / 2));
    expect(await update(app), "a file is half there").toBe("redundant");
    site.write("assets/new.js", code);
    site.write("index.html", html.slice(0, -100));
    expect(await update(app), "the page is half there").toBe("redundant");
    await page.reload();
    await expect(page).toHaveTitle("busywait");

    site.write("index.html", html);
    expect(await update(app)).toBe("activated");
    await expect(app.button("Load it now")).toBeVisible();
    await app.button("Help").click();
    await expect(page.getByRole("dialog", { name: "Help" })).toBeVisible();
    await page.reload();
    await expect(page).toHaveTitle("renewed");
    await expect.poll(() => app.text()).toBe("exit // mine");
    site.close();
  });

  /** Serves this site with the first release's worker, which checked no hashes. The result serves it properly. */
  function useFirstWorker(site: Awaited<ReturnType<typeof copyOfSite>>) {
    const worker = site.read("offline.js");
    const constants = `${worker.split("\n", 3).join("\n")}\nconst FILES = Object.keys(HASHES);\n`;
    site.write("offline.js", constants + readFileSync("tests/samples/offline-worker-1.js.txt", "utf8"));
    return () => cpSync(DIST, site.root, { recursive: true });
  }

  test("a browser that the first release's worker left blank recovers by itself", async ({ page }, info) => {
    const site = await copyOfSite(info.outputPath("site"));
    const repair = useFirstWorker(site);
    const entry = site.asset(/^index.*js$/);
    site.write(entry, site.read(entry).slice(0, 9999));
    const app = new Playground(page, site.url);
    await page.goto(site.url);
    await page.evaluate(() => navigator.serviceWorker.register("offline.js"));
    await kept(app);

    repair();
    await page.goto("about:blank");
    await page.goto(`${site.url}#code=loop%20skip`);
    await expect(app.verdict).toHaveText(/^Rejected/, { timeout: 60_000 });
    await expect(page).toHaveURL(`${site.url}#code=loop%20skip`);
    site.close();
  });

  test("a tab that works under the first release's worker is not reloaded", async ({ page }, info) => {
    const site = await copyOfSite(info.outputPath("site"));
    const repair = useFirstWorker(site);
    const app = new Playground(page, site.url);
    await app.open();
    await kept(app);
    await app.open();
    repair();
    expect(await update(app)).toBe("activated");
    await expect(app.button("Load it now")).toBeVisible();
    site.close();
  });
});
