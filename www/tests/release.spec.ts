// What `./x dist` writes, each tried outside the checkout.

import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { unzipSync } from "fflate";
import { serve } from "../scripts/server.js";
import { expect, Playground, test } from "./fixture";

let folder: string;
test.beforeEach(() => {
  test.slow();
  folder = mkdtempSync(join(tmpdir(), "busywait-"));
});
test.afterEach(() => rmSync(folder, { recursive: true }));

function pack(what: string, address = "") {
  execFileSync("node", ["scripts/package.js", what, folder], {
    env: { ...process.env, BUSYWAIT_URL: address },
  });
}

const run = (program: string, ...values: string[]) =>
  execFileSync(program, values, { cwd: folder, encoding: "utf8" });

test("the site archive works when unpacked", async ({ page }) => {
  pack("site");
  for (const [name, bytes] of Object.entries(unzipSync(readFileSync(join(folder, "busywait-site.zip"))))) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), bytes);
  }
  const site = await serve({ root: folder });
  const app = new Playground(page, `${site.url}busywait/`);
  await app.open();
  await expect(app.verdict).toHaveText(/^Proved/);
  site.close();
});

test("the single file works from file://, and offers a file where it has no address", async ({
  app,
  page,
}) => {
  pack("single-file");
  await page.goto(pathToFileURL(join(folder, "busywait.html")).href);
  await expect(app.verdict).toHaveText(/^Proved/);
  for (const tab of await page.getByRole("tab").all()) await tab.click();
  await app.write("fork { loop skip }; exit");
  await page.getByRole("radio", { name: "Plain" }).check();
  for (let step = 0; step < 2; step++) await app.button("Step").click();
  await expect(app.thread(1)).toBeVisible();

  await app.button("Share").click();
  await expect(page.getByRole("dialog")).toContainText("no public address");
  for (const way of ["QR code", "Embed", "Link"]) {
    await page.getByRole("radio", { name: way }).check();
    await expect(page.getByRole("dialog")).toContainText("no public address");
  }
  const saving = page.waitForEvent("download");
  await app.button("Save as a file").click();
  await (await saving).saveAs(join(folder, "shared.txt"));

  await app.open();
  await app.button("File").click();
  const chooser = page.waitForEvent("filechooser");
  await page.getByRole("menuitem", { name: "Open…" }).click();
  await (await chooser).setFiles(join(folder, "shared.txt"));
  await expect(app.thread(1)).toContainText("loop skip");
});

test("the single file's links lead to the public address", async ({ app, page }) => {
  pack("single-file", app.site);
  await page.goto(`${pathToFileURL(join(folder, "busywait.html")).href}#code=loop%20skip`);
  await expect(app.verdict).toHaveText(/^Rejected/);
  const link = await app.shareLink();
  expect(link.split("#")[0]).toBe(app.site);
  await page.goto(link);
  await expect.poll(() => app.text()).toBe("loop skip");
});

test("the npm tarball works in Node and in a bundler, with its types", async ({ page }) => {
  pack("npm");
  const tarball = readdirSync(folder)[0];
  writeFileSync(join(folder, "package.json"), '{"type":"module"}');
  run("npm", "install", "--offline", "--no-audit", `./${tarball}`);
  const example =
    /```js\n([^`]*)```/.exec(readFileSync(join(folder, "node_modules/busywait/README.md"), "utf8"))?.[1] ??
    "";
  const printed = [...example.matchAll(/console\.log.*\/\/ (.*)/g)].map((match) => match[1]);
  expect(printed).toContain("proved");

  writeFileSync(join(folder, "main.js"), example);
  expect(run("node", "main.js").trim().split("\n")).toEqual(printed);

  writeFileSync(
    join(folder, "typed.ts"),
    `${example}\n// @ts-expect-error\ncheck("exit").result === "maybe";`,
  );
  const options = ["--strict", "--noEmit", "--module", "nodenext"];
  run(resolve("node_modules/.bin/tsc"), ...options, "typed.ts");
  writeFileSync(join(folder, "console.d.ts"), "declare const console: { log(value: unknown): void };");
  run(resolve("node_modules/.bin/tsc"), ...options, "--lib", "es2022", "typed.ts", "console.d.ts");

  const wasm = 'import.meta.resolve("busywait/busywait_bg.wasm")';
  for (const module of ['"node_modules/busywait/busywait_bg.wasm"', wasm, `new URL(${wasm})`]) {
    writeFileSync(join(folder, "given.js"), example.replace("init()", `init(${module})`));
    expect(run("node", "given.js").trim().split("\n")).toEqual(printed);
  }

  writeFileSync(
    join(folder, "index.html"),
    '<link rel="icon" href="data:,"><script type="module" src="./main.js"></script>',
  );
  run(resolve("node_modules/.bin/vite"), "build", "--base", "./");
  const site = await serve({ root: join(folder, "dist") });
  const logged: string[] = [];
  page.on("console", (message) => logged.push(message.text()));
  await page.goto(site.url);
  await expect.poll(() => logged).toEqual(printed);
  site.close();
});
