import { readFileSync, writeFileSync } from "node:fs";
import { expect, type Playground, test } from "./fixture";

const SAMPLE = "tests/samples/backup-1.json";

const records = (app: Playground) => app.page.evaluate(() => ({ ...localStorage }));
const restore = (app: Playground, path: string) =>
  app.choose(path, () => app.button("Restore a backup…").click());

test("the browser is asked to keep the storage once there is work, and the page says what it answered", async ({
  app,
  page,
}) => {
  await page.addInitScript(() => {
    if (!navigator.storage) return;
    navigator.storage.persist = async () => {
      document.title = "asked";
      return true;
    };
  });
  await app.open();
  await app.fromFileMenu("Drafts…");
  await expect(page.getByRole("dialog")).toContainText("Safari does that after a week");
  await expect(page).toHaveTitle("busywait");
  await app.button("Close").click();
  await app.write("exit // mine");
  await expect(page).toHaveTitle("asked");
  await app.fromFileMenu("Backup…");
  await expect(page.getByRole("dialog")).toContainText("has agreed to keep them");
  await app.expectAccessible();
});

test("a backup carries drafts, sheets and answers to another browser", async ({
  app,
  page,
  otherProfile,
}, info) => {
  await app.open();
  await app.write("exit // mine");
  await app.choose("../docs/problem-sheet.txt", () => app.fromFileMenu("Open…"));
  await page.getByRole("main").getByRole("listitem").getByRole("button").first().click();
  await page.getByRole("main").getByRole("radio").first().check();
  await app.button("Playground").click();
  await app.fromFileMenu("Backup…");
  const saving = page.waitForEvent("download");
  await app.button("Save a backup").click();
  await (await saving).saveAs(info.outputPath("backup.json"));
  const saved = await records(app);
  const kinds = Object.keys(saved).map((key) => key.split(".")[1]);
  expect(kinds).toEqual(expect.arrayContaining(["draft", "sheet", "progress"]));

  const other = await otherProfile();
  await other.open();
  await other.fromFileMenu("Backup…");
  await restore(other, info.outputPath("backup.json"));
  await expect(other.page.getByRole("dialog")).toContainText("were restored");
  expect(await records(other)).toEqual(saved);
  await restore(other, info.outputPath("backup.json"));
  await expect(other.page.getByRole("dialog")).toContainText("already has all");
});

test("a frozen backup of version 1 replaces nothing unless that is asked for", async ({ app, page }) => {
  await app.open();
  await page.evaluate(() =>
    Object.assign(localStorage, {
      "busywait.draft.a": '{"version":1,"source":"exit // here","saved":1}',
      "busywait.student": '{"version":1,"name":"Here"}',
      "busywait.progress.one": '{"version":1,"hints":0}',
    }),
  );
  const field = async (key: string, name: string) =>
    JSON.parse((await records(app))[`busywait.${key}`])[name];
  await app.choose(SAMPLE, () => app.fromFileMenu("Open…"));
  await expect(
    page.getByText("2 items were restored. This browser has its own version of 1 item"),
  ).toBeVisible();
  expect(await app.storedDrafts()).toEqual(["exit // from the backup", "exit // here"]);
  expect(await field("progress.one", "solution")).toEqual({ program: "fork exit" });
  expect(await field("student", "name")).toBe("Here");
  await app.button("Use the backup's version").click();
  expect(await field("student", "name")).toBe("Zoë");
  await app.button("Undo").click();
  expect(await field("student", "name")).toBe("Here");
});

test("a file that is cut, newer or no backup changes nothing", async ({ app, page }, info) => {
  const sample = readFileSync(SAMPLE, "utf8");
  await app.open();
  await app.fromFileMenu("Backup…");
  for (const [text, message] of [
    [sample.slice(0, 150), "damaged or cut short"],
    [sample.replace('"version": 1', '"version": 2'), "newer version"],
    ["exit", "not a busywait backup"],
  ] as const) {
    writeFileSync(info.outputPath("bad.json"), text);
    await restore(app, info.outputPath("bad.json"));
    await expect(page.getByRole("alert")).toContainText(message);
  }
  expect(await records(app)).toEqual({});
});
