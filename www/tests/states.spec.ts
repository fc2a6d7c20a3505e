import { expect, type Playground, test } from "./fixture";
import { LONG_SEARCH, PETERSON } from "./programs";

const LOST_UPDATE = "var n = 0\nproc add() { let seen = n; n := seen + 1 }\nfork add()\nadd()";
const COUNTERS =
  "var x: 0..999 = 0\nvar y: 0..999 = 0\nfork { for i in 1..999 { x += 1 } }\nfor i in 1..999 { y += 1 }";

async function openStates(app: Playground, source: string) {
  await app.open(source);
  await app.tab("States").click();
  await expect(present(app)).toHaveAccessibleName(/^State 0/);
}

const states = (app: Playground, name: RegExp) => app.page.getByRole("button", { name });
const present = (app: Playground) => app.page.locator(".state[aria-current=true]");
const details = (app: Playground) => app.page.getByRole("region", { name: "Chosen state" });

test("the paper's example has one unfair cycle, and a click moves the run onto it", async ({ app }) => {
  await openStates(app, "fork exit; loop skip");
  await expect(states(app, /^State \d/)).toHaveCount(4);
  await expect(states(app, /on a fair cycle/)).toHaveCount(0);
  await states(app, /on an unfair cycle/).click();
  await expect(app.thread(1)).toContainText("exit");
  await expect(details(app)).toContainText("only by starving thread 1");
  await app.expectAccessible();

  await app.button("Step thread 1").click();
  await expect(present(app)).toHaveAccessibleName(/the end of a run/);
});

test("a fair cycle is reached by keyboard and plays", async ({ app }) => {
  await openStates(app, "fork loop skip; loop skip");
  await present(app).focus();
  for (const key of ["ArrowDown", "ArrowDown", "Enter"]) await app.page.keyboard.press(key);
  await expect(present(app)).toHaveAccessibleName("State 2, on a fair cycle");
  await app.button("Play this cycle").click();
  await expect(app.button("Pause")).toBeVisible();
});

test("the graph follows an edit", async ({ app }) => {
  await openStates(app, "loop skip");
  await expect(states(app, /on a fair cycle/)).toHaveCount(1);
  await app.write("var x: 0..1 = 0\nloop { progress; x += 1 }");
  await expect(states(app, /a fault/)).toHaveCount(1);
  await expect(states(app, /cycle/)).toHaveCount(0);
});

test("in a large space the drawn part follows the run", async ({ app }) => {
  await openStates(app, COUNTERS);
  await expect(app.page.getByText("to draw, so these 30 follow the run")).toBeVisible();
  for (let step = 0; step < 20; step++) await app.button("Step thread 0").click();
  await expect(details(app)).toContainText("x = 0, y = 18");
  await states(app, /^State 29/).focus();
  const memory = await details(app).getByText(/^x = /).innerText();
  await app.page.keyboard.press("Enter");
  await app.tab("States").focus();
  await expect(details(app)).toContainText(memory);
  await expect(details(app)).toContainText("The run is here");
});

test("final memories are listed on request, each with its run", async ({ app }) => {
  await openStates(app, LOST_UPDATE);
  await app.button("List the final memories").click();
  const finals = app.page.getByRole("region", { name: "Final memories" });
  await expect(finals).toContainText("can end with 2 different memories");
  await finals.getByRole("row").nth(1).getByRole("button").click();
  await app.tab("States").hover();
  await expect(details(app)).toContainText("Every thread has finished.n = 1");
  await app.expectAccessible();

  await app.write(LOST_UPDATE.replace("fork ", ""));
  await expect(finals.getByRole("table")).toHaveCount(0);
});

test("another program's graph is never shown", async ({ app, page }) => {
  await openStates(app, "loop skip");
  await app.write(LONG_SEARCH);
  expect(await states(app, /on a fair cycle/).count()).toBe(0);
  await app.write("loop skip; frok");
  await expect(page.getByText("once the text is a program again")).toBeVisible();
  await expect(states(app, /^State \d/)).toHaveCount(0);
});

test("pointing at a state moves nothing, so the click lands on it", async ({ app, page }) => {
  await page.setViewportSize({ width: 1024, height: 768 });
  await openStates(app, LOST_UPDATE);
  await page.locator(".run-column").evaluate((column) => column.scrollTo(0, column.scrollHeight));
  let pointed = 0;
  for (const state of await states(app, /^State \d/).all()) {
    const box = await state.boundingBox();
    if (!box || box.y < 150 || box.y + box.height > 768) continue;
    await page.mouse.move(box.x + box.width / 2, box.y + box.height / 2);
    await page.evaluate(() => new Promise(requestAnimationFrame));
    const after = await state.boundingBox();
    expect(after && after.y + after.height / 2).toBeCloseTo(box.y + box.height / 2, 0);
    pointed++;
  }
  expect(pointed).toBeGreaterThan(3);
});

test("Peterson's lock is drawn whole and legibly, and the picture can be zoomed and dragged", async ({
  app,
  page,
}) => {
  await openStates(app, PETERSON);
  const frame = page.locator(".state-picture");
  await frame.scrollIntoViewIfNeeded();
  await expect(states(app, /^State \d/)).toHaveCount(42);
  await expect(states(app, /cycle|breaks/)).toHaveCount(0);
  await expect(present(app)).toHaveText("5 · 5[F,F] 0");
  await expect(frame).toContainText("cs · 8");
  await expect(frame).not.toContainText("cs · cs");
  const beyond = () =>
    frame.evaluate((it) => it.scrollWidth - it.clientWidth + it.scrollHeight - it.clientHeight);
  expect(await beyond()).toBe(0);
  expect((await present(app).locator("text").first().boundingBox())?.height).toBeGreaterThan(9.5);

  for (let press = 0; press < 3; press++) await app.button("Zoom in").click();
  const before = await frame.evaluate((it) => it.scrollLeft);
  await frame.hover();
  const box = await frame.boundingBox();
  await page.mouse.down();
  await page.mouse.move((box?.x ?? 0) + (box?.width ?? 0) / 2 - 80, (box?.y ?? 0) + 100, { steps: 4 });
  await page.mouse.up();
  expect(await frame.evaluate((it) => it.scrollLeft)).toBeCloseTo(before + 80, -1);
  await expect(present(app)).toHaveAccessibleName("State 0");
  await app.button("Fit").click();
  await expect.poll(beyond).toBe(0);

  await app.write(PETERSON.replace("|| turn == me", "|| true"));
  await expect(states(app, /breaks a property/).first()).toContainText("cs · cs");
});
