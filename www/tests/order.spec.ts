import { readFile } from "node:fs/promises";
import { expect, type Playground, test } from "./fixture";

const EXAMPLE = "fork exit; loop skip";
const WALK = "Walk through the soundness argument";

const nodes = ({ page }: Playground) =>
  page.getByRole("group", { name: /^Program order graph/ }).getByRole("checkbox");
const node = ({ page }: Playground, name: string) => page.getByRole("checkbox", { name });
const panel = ({ page }: Playground) => page.getByRole("tabpanel");
const sums = ({ page }: Playground) => page.getByRole("row", { name: /^Sum/ }).getByRole("cell");

/** Opens the graph of a guided run in which these threads move, ghost steps included. */
async function openRun(app: Playground, source: string, threads: number[]) {
  await app.open(source);
  await app.tab("Program order").click();
  for (const thread of threads) await app.button(`Step thread ${thread}`).click();
  await expect(node(app, threads.length ? `step ${threads.length - 1},` : "pending")).toBeVisible();
}

async function saved(app: Playground, button: string) {
  const [file] = await Promise.all([app.page.waitForEvent("download"), app.button(button).click()]);
  return readFile(await file.path(), "utf8");
}

test("the graph grows and shrinks with the run, and belongs to annotated runs", async ({ app }) => {
  await openRun(app, EXAMPLE, [0, 0]);
  await expect(nodes(app)).toHaveCount(3);
  await app.button("Step").click();
  await expect(node(app, "Thread 1, pending at exit, holding 1 obligation")).toBeVisible();
  await expect(nodes(app)).toHaveCount(5);
  await app.button("Back").click();
  await expect(nodes(app)).toHaveCount(3);
  await app.page.getByRole("radio", { name: "Plain" }).check();
  await expect(app.tab("Program order")).toHaveCount(0);
});

test("a clicked prefix shows its leaves, its sums and the sibling that it lacks", async ({ app }) => {
  await openRun(app, EXAMPLE, [0, 0, 0, 0]);
  await node(app, "step 3,").click();
  await expect(node(app, "step 0,")).toBeChecked();
  await expect(panel(app)).toContainText("This prefix is not sibling-closed");
  await expect(sums(app)).toHaveText(["0", "1"]);
  await app.expectAccessible();

  await app.button("Add the missing siblings").click();
  await expect(panel(app)).toContainText("This prefix is sibling-closed");
  await expect(sums(app)).toHaveText(["1", "1"]);

  // The pending leaf becomes the exit, and stays chosen.
  await app.button("Step thread 1").click();
  await expect(node(app, "step 4, RA-TP-Exit, holding 1 obligation, a leaf")).toBeChecked();
  await node(app, "step 2,").click();
  await expect(node(app, "step 4,")).not.toBeChecked();
  await expect(sums(app)).toHaveText(["0", "0"]);
});

test("the keyboard chooses a prefix without stepping the run", async ({ app, page }) => {
  await openRun(app, EXAMPLE, [0, 0, 0]);
  await app.button("Clear").focus();
  for (const key of ["Tab", "End", "ArrowDown", "Space"]) await page.keyboard.press(key);
  await expect(node(app, "Thread 1, pending")).toBeChecked();
  await expect(sums(app)).toHaveText(["1", "0"]);
  await page.keyboard.press("ArrowLeft");
  await expect(node(app, "step 2,")).toBeFocused();
  await expect(nodes(app)).toHaveCount(5);
});

test("one button walks through the argument, which follows the run", async ({ app, page }) => {
  await openRun(app, EXAMPLE, [0, 0, 0, 0, 0]);
  await app.button(WALK).click();
  await expect(panel(app)).toContainText("5 nodes and 2 leaves");
  await expect(node(app, "step 4,")).not.toBeChecked();
  for (const words of [
    "in step 3",
    "the two sums are equal",
    "thread 1 holds 1 obligation",
    "on its way to exit",
  ]) {
    await page.keyboard.press("Enter");
    await expect(panel(app)).toContainText(words);
  }
  await app.expectAccessible();
  await app.button("Step thread 1").click();
  await expect(panel(app)).toContainText("thread 1 exited in step 5");
});

test("the argument says where it does not apply", async ({ app }) => {
  const cases = [
    [EXAMPLE, 2, "No thread waits yet"],
    ["loop skip", 2, "This annotated run gets stuck"],
    ["{obs(0) * credit} loop skip", 4, "The credit was assumed"],
  ] as const;
  for (const [source, stages, title] of cases) {
    await openRun(app, source, []);
    await app.button(WALK).click();
    for (let stage = 1; stage < stages; stage++) {
      await expect(panel(app)).toContainText(`${stage} of ${stages}`);
      await app.button("Next").click();
    }
    await expect(panel(app).getByRole("heading")).toContainText(title);
  }
});

test("a long wait is folded, and a large pool has pages", async ({ app, page }) => {
  await openRun(app, EXAMPLE, [0, 0, 0]);
  for (let round = 0; round < 30; round++) await page.keyboard.press("0");
  await expect(node(app, "28 steps from step 4 on")).toBeVisible();
  await expect(nodes(app)).toHaveCount(8);

  await openRun(app, `${"fork exit\n".repeat(20)}exit`, [0]);
  for (let move = 1; move < 40; move++) await page.keyboard.press("0");
  await expect(panel(app)).toContainText("6 of the 21 threads");
  await app.button("Draw earlier ones").click();
  await expect(node(app, "Thread 1, pending")).toBeAttached();
});

test("the graph is saved as SVG and as DOT", async ({ app, page }) => {
  await openRun(app, EXAMPLE, [0, 0, 0, 0, 1]);
  await app.button("Take the whole graph").click();
  const dot = await saved(app, "Save as DOT");
  expect(dot).toContain('step2 -> step4 [label="thread 0\\nRA-ST-Fork"]');
  expect(dot.match(/peripheries=2/g)).toHaveLength(2);

  const svg = await saved(app, "Save as SVG");
  await page.goto(`data:image/svg+xml,${encodeURIComponent(svg)}`);
  await expect(page.locator("text", { hasText: "Thread 1" })).toBeVisible();
  expect(svg).not.toMatch(/var\(|class=|color\(/);
});
