import { readFile } from "node:fs/promises";
import { expect, type Playground, test } from "./fixture";

const lastStep = (app: Playground) => app.page.getByRole("region", { name: "The last step" });
const pane = (app: Playground) => app.page.getByRole("region", { name: "The run" });
const choose = (app: Playground, name: string, label: string) =>
  app.page.getByRole("combobox", { name, exact: true }).selectOption({ label });

async function press(app: Playground, ...names: string[]) {
  for (const name of names) await app.button(name).click();
}

test("the paper's example runs guided, from the first screen to the exit and back", async ({ app }) => {
  await app.open();
  for (const rule of ["RA-ST-Seq", "GS-ObCredIntro", "RA-ST-Fork"]) {
    await press(app, "Step");
    await expect(lastStep(app)).toContainText(rule);
  }
  await expect(app.thread(1)).toContainText("1 obligation");
  await expect(app.thread(0)).toContainText("{obs(0) ∗ credit}");
  await expect(app.thread(0)).toContainText("relies on thread 1");
  await press(app, "Step thread 0", "Step thread 0");
  await expect(app.thread(1)).toContainText("waited 2 steps");
  await expect(pane(app)).toContainText("thread 1 starves");
  await app.expectAccessible();
  await press(app, "Step");
  await expect(pane(app)).toContainText("the program has ended");
  await press(app, "Back");
  await expect(app.thread(1)).toContainText("exit; done");
  await press(app, "Reset");
  await expect(app.thread(0)).toContainText("(fork exit; loop skip); done");
  await expect(app.thread(1)).toHaveCount(0);
});

test("plain mode keeps the schedule and shows no ghost material", async ({ app }) => {
  await app.open("fork exit; loop skip");
  await press(app, "Step", "Step", "Step");
  await app.page.getByRole("radio", { name: "Plain" }).check();
  await expect(lastStep(app)).toContainText("Step 1");
  await expect(app.thread(1)).toBeVisible();
  await expect(pane(app)).not.toContainText(/obligation|credit|RA-/);
});

test("by hand, a bad split is refused or shown as the moment when the run was lost", async ({
  app,
  otherProfile,
}) => {
  await app.open("fork exit; loop skip");
  await choose(app, "Ghost steps", "by hand");
  await press(app, "Cancel a pair");
  await expect(pane(app)).toContainText("GS-ObCredCancel needs an obligation");
  await press(app, "Step", "Make a pair", "Step");
  await expect(pane(app)).toContainText("The run was lost at step 2");
  await expect(app.thread(0)).toContainText("Stuck for ever");
  await app.expectAccessible();
  await press(app, "Go back to before it");
  await expect(app.thread(1)).toHaveCount(0);
  await app.page.getByLabel("obligations for the child of thread 0").fill("1");
  await press(app, "Step thread 0", "Step thread 0");
  await expect(lastStep(app)).toContainText("RA-ST-Loop");
  await expect(app.thread(0)).toContainText("✓ safe");

  const other = await otherProfile();
  await other.page.goto(await app.shareLink());
  await expect(lastStep(other)).toContainText("Step 3");
  await expect(other.thread(1)).toContainText("1 obligation");
  await expect(other.thread(1).getByRole("button", { name: "Make a pair" })).toBeVisible();
});

test("keys and the timeline move through the run, which can be saved as a picture", async ({ app }) => {
  await app.open("fork loop skip; loop skip");
  await app.page.getByRole("radio", { name: "Plain" }).check();
  const timeline = app.page.getByRole("slider", { name: "Place in the run" });
  await timeline.focus();
  for (const key of ["ArrowRight", "ArrowRight"]) await app.page.keyboard.press(key);
  await expect(app.thread(1)).toBeVisible();
  for (const key of ["1", "0"]) await app.page.keyboard.press(key);
  await expect(pane(app)).toContainText("is fair, because every thread steps in it");
  await timeline.locator(".tick").first().click();
  await expect(timeline).toHaveAttribute("aria-valuetext", "after 1 of 4 steps");
  const saving = app.page.waitForEvent("download");
  await press(app, "Save as SVG");
  const picture = await readFile(await (await saving).path(), "utf8");
  expect(picture).toMatch(/^<svg [^>]*xmlns=.*Thread 1/s);
  expect(picture).not.toContain("var(--");
});

test("Play runs to the end, and the starving scheduler says when it has nobody left", async ({ app }) => {
  await app.open("fork exit");
  await choose(app, "Speed", "very fast");
  await choose(app, "Scheduler", "starve 1 (unfair)");
  await press(app, "Play");
  await expect(pane(app)).toContainText("Only the starved thread is left");
  await press(app, "Use round-robin");
  await expect(app.button("Play")).toBeEnabled();
  await press(app, "Play");
  await expect(pane(app)).toContainText("the program has ended");
});

test("memory shows what a step wrote, what a thread waits for, and the branch that the user picks", async ({
  app,
}) => {
  await app.open("var x = 0\nfork { let mine = 7; either { x := 1 } or { x := mine } }\nawait x == 1");
  await press(app, "Step", "Step thread 1");
  await expect(app.thread(0)).toContainText("Blocked on line 3, since x = 0");
  await expect(app.thread(1)).toContainText("mine = 7");
  await app.thread(1).getByRole("radio", { name: "branch 1" }).check();
  await press(app, "Step thread 1", "Step thread 1");
  await expect(app.page.getByRole("region", { name: "Shared memory" })).toContainText("7 (written)");
  await app.expectAccessible();
});

test("a crowded pool names the longest wait, and its timeline has every lane", async ({ app, page }) => {
  await app.open(`${"fork loop skip\n".repeat(60)}exit`);
  await page.getByRole("radio", { name: "Plain" }).check();
  await app.button("Step thread 0").focus();
  for (let step = 0; step < 120; step++) await page.keyboard.press("0");
  await expect(app.thread(60)).toContainText("new");
  await expect(pane(app)).toContainText("thread 1 has waited longest: 118 steps");

  const timeline = page.getByRole("slider", { name: "Place in the run" });
  await expect(timeline).not.toContainText("Thread 60");
  const saved = page.waitForEvent("download");
  await app.button("Save as SVG").click();
  expect(await readFile(await (await saved).path(), "utf8")).toMatch(/>Thread 1<.*>Thread 60</);
  await timeline.evaluate((frame) => frame.scrollBy(0, 2000));
  await expect(timeline).toContainText("Thread 60");
});

test("splitting an assignment lets the race show", async ({ app }) => {
  await app.open("var n = 0\nfor i in 1..2 { fork { n := n + 1 } }\nawait n == 2");
  await press(app, "Step", "Step", "Split it");
  await expect.poll(() => app.text()).toContain("let seen = n; n := seen + 1");
  await expect(app.verdict).toContainText(/^Diverges/i);
});

test("owed signals move at a fork, and a server's answers are counted", async ({ app }) => {
  await app.open(
    "var up = false\nsignal ready means up\nfork owing ready { up := true }\nawait up\nloop { progress }",
  );
  await expect(app.thread(0)).toContainText("owesready");
  await press(app, "Step");
  await expect(app.thread(1)).toContainText("owesready");
  await expect(app.thread(0)).toContainText("relies on thread 1, which owes ready");
  await press(app, "Step thread 1", "Step thread 0", "Step thread 0", "Step thread 0");
  await expect(pane(app)).toContainText("Progress steps 2");
});

test("no part of a fair counterexample is called unfair, and the next program is annotated again", async ({
  app,
}) => {
  await app.page.emulateMedia({ reducedMotion: "reduce" });
  await app.open("fork loop skip; loop skip");
  await press(app, "Show the run that never ends");
  await expect(pane(app)).toContainText("is fair");
  await press(app, "Back");
  await expect(pane(app)).toContainText("repeats a cycle of 2 steps for ever");
  await expect(pane(app)).not.toContainText("is unfair");
  await expect(app.page.getByRole("radio", { name: "Plain" })).toBeChecked();
  await app.write("fork exit; loop skip");
  await expect(app.thread(0)).toContainText("0 credits");
});

test("a run that cannot be stepped says why, and not to press Step", async ({ app }) => {
  await app.open("loop skip");
  await expect(pane(app)).toContainText("Every thread is stuck");
  await expect(pane(app)).not.toContainText("Press Step");
  await press(app, "Go on in Plain", "Step", "Show the rule");
  await expect(lastStep(app)).toContainText("ST-Loop");
  await app.write("loop skip; frok");
  await expect(pane(app)).toContainText("Fix the text");
});

test("the timeline stays under the pointer when a click on it goes back", async ({ app }) => {
  await app.open("fork exit; loop skip");
  await press(app, "Step", "Step", "Step", "Step thread 0");
  await expect(pane(app)).toContainText("thread 1 starves");
  const timeline = app.page.getByRole("slider", { name: "Place in the run" });
  await timeline.scrollIntoViewIfNeeded();
  const before = await timeline.boundingBox();
  await timeline.locator(".tick").first().click();
  await expect(lastStep(app)).toContainText("Step 0");
  expect(await timeline.boundingBox()).toEqual(before);
});

test("on a phone a counterexample is brought into view, and on a projector two cards share a row", async ({
  app,
}) => {
  await app.page.emulateMedia({ reducedMotion: "reduce" });
  await app.page.setViewportSize({ width: 360, height: 600 });
  await app.open("fork loop skip;\nloop skip");
  await press(app, "Show the run that never ends");
  await expect(app.thread(1)).toBeInViewport({ ratio: 1 });
  await app.page.setViewportSize({ width: 800, height: 600 });
  const top = async (id: number) => (await app.thread(id).boundingBox())?.y;
  expect(await top(1)).toBe(await top(0));
});
