// The user's own moves are kept, and the page says nothing false about them.

import { expect, type Playground, test } from "./fixture";

const lastStep = (app: Playground) => app.page.getByRole("region", { name: "The last step" });
const pane = (app: Playground) => app.page.getByRole("region", { name: "The run" });
const share = (app: Playground) => app.page.getByLabel("obligations for the child of thread 0");
const choose = (app: Playground, name: string, label: string) =>
  app.page.getByRole("combobox", { name, exact: true }).selectOption({ label });

async function press(app: Playground, ...names: string[]) {
  for (const name of names) await app.button(name).click();
}

/** Gives the child two obligations, which the guided run never does. */
async function forkByHand(app: Playground) {
  await app.open("fork exit; loop skip");
  await choose(app, "Ghost steps", "by hand");
  await press(app, "Step", "Make a pair", "Make a pair");
  await share(app).fill("2");
  await press(app, "Step");
  await expect(app.thread(1)).toContainText("2 obligations");
}

test("a run by hand comes back after Plain, the guided run or a click on a state", async ({ app, page }) => {
  await forkByHand(app);
  await page.getByRole("radio", { name: "Plain" }).click();
  await expect(pane(app)).not.toContainText("obligation");
  await page.getByRole("radio", { name: "Annotated" }).click();
  await expect(app.thread(1)).toContainText("2 obligations");
  await expect(app.button("Restore my run")).toHaveCount(0);

  await choose(app, "Ghost steps", "guided");
  await expect(app.thread(1)).toContainText("1 obligation");
  await choose(app, "Ghost steps", "by hand");
  await expect(app.thread(1)).toContainText("2 obligations");

  await app.tab("States").click();
  for (const wayBack of [page.getByRole("radio", { name: "Annotated" }), app.button("Restore my run")]) {
    await page.getByRole("button", { name: /the end of a run/ }).click();
    await expect(pane(app)).toContainText("the program has ended");
    await wayBack.click();
    await expect(app.thread(1)).toContainText("2 obligations");
  }
});

test("after Back, the card shows the old share, and Step takes the one that is typed", async ({ app }) => {
  await forkByHand(app);
  await press(app, "Back");
  await expect(share(app)).toHaveValue("2");
  await share(app).fill("1");
  await press(app, "Step");
  await expect(lastStep(app)).toContainText("gives it 1 obligation");
});

test("a digit key and the main Step take the chosen branch", async ({ app, page }) => {
  await app.open("var x = 0\neither { x := 1 } or { x := 2 }");
  await page.getByRole("radio", { name: "branch 1" }).click();
  await page.keyboard.press("0");
  await expect(lastStep(app)).toContainText("branch 1");
  await press(app, "Back");
  await expect(page.getByRole("radio", { name: "branch 1" })).toBeChecked();
  await page.getByRole("radio", { name: "branch 0" }).click();
  await press(app, "Step");
  await expect(lastStep(app)).toContainText("branch 0");
});

test("a fair cycle is no longer called fair once a thread is starved", async ({ app, page }) => {
  await page.emulateMedia({ reducedMotion: "reduce" });
  await app.open("fork loop skip; loop skip");
  await press(app, "Show the run that never ends");
  await expect(pane(app)).toContainText("is fair");
  await choose(app, "Scheduler", "starve 1 (unfair)");
  await press(app, "Step");
  await expect(pane(app)).toContainText("is unfair: thread 1 starves");
});

test("every cell of a long array can be seen", async ({ app, page }) => {
  await app.open("var a[200] = 0\na[150] := 7\nloop skip");
  const memory = page.getByRole("region", { name: "Shared memory" });
  await press(app, "Step");
  await expect(memory).toContainText("128 to 191 of 200");
  await press(app, "Later cells of a");
  await expect(memory.locator("sub").last()).toHaveText("199");
  await page.getByLabel("Go to an index of a").fill("70");
  await expect(memory).toContainText("64 to 127 of 200");
  await press(app, "Follow the run");
  await expect(memory).toContainText("7 (written)");
});

test("the focus goes to Step when its button goes away", async ({ app, page }) => {
  await app.open("var n = 0\nn := n + 1");
  await app.button("Split it").focus();
  await page.keyboard.press("Enter");
  await expect.poll(() => app.text()).toContain("let seen");
  await expect(app.button("Step")).toBeFocused();

  await app.open("exit");
  await app.button("Step thread 0").focus();
  await page.keyboard.press("Enter");
  await expect(pane(app)).toContainText("the program has ended");
  await expect(app.button("Step")).toBeFocused();
});

test("a plain run that the annotated rules cut short can be restored", async ({ app, page }) => {
  await app.open("fork skip; loop skip");
  await page.getByRole("radio", { name: "Plain" }).click();
  await press(app, "Step thread 0", "Step thread 0", "Step thread 0");
  await page.getByRole("radio", { name: "Annotated" }).click();
  await press(app, "Restore my run");
  await expect(page.getByRole("radio", { name: "Plain" })).toBeChecked();
  await expect(lastStep(app)).toContainText("Step 2 Thread 0 goes round its loop");
});
