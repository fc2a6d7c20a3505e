import { readFileSync } from "node:fs";
import { expect, type Playground, test } from "./fixture";

const sample = (name: string, folder = "memory") =>
  readFileSync(new URL(`../../crates/core/tests/cases/${folder}/${name}.bw`, import.meta.url), "utf8");

async function climb(app: Playground, name: string, schedule: number[], folder?: string) {
  await app.open(sample(name, folder));
  await app.tab("Signals").click();
  for (const id of schedule) await app.button(`Step thread ${id}`).click();
}

const waiting = (app: Playground) => app.page.getByRole("list", { name: "Waiting threads" });
const ladder = (app: Playground) => app.page.getByRole("table", { name: "Signals by level and owner" });

/** How far down the page each arrow leads. */
const drops = (app: Playground) =>
  app.page
    .locator(".ladder-arrows path")
    .evaluateAll((paths: SVGPathElement[]) =>
      paths.map((path) =>
        Math.sign(path.getPointAtLength(path.getTotalLength()).y - path.getPointAtLength(0).y),
      ),
    );

test("the ladder follows a proved program, whose arrow leads down", async ({ app }) => {
  await climb(app, "handshake", [0]);
  const cells = ladder(app).getByRole("cell");
  await expect(cells).toHaveText(["", "ponged", "", "pinged", "", ""]);
  await expect(waiting(app)).toHaveText(
    "Thread 1 waits for pinged, which thread 0 owes. That is below its own ponged.",
  );
  await expect.poll(() => drops(app)).toEqual([1]);
  await app.expectAccessible();

  await app.button("Step thread 0").click();
  await expect(cells).toHaveText(["", "ponged", "", "", "", "pinged"]);
  await expect(waiting(app)).toContainText("Thread 0 waits for ponged");
  await app.button("Back").click();
  await expect(waiting(app)).toContainText("Thread 1 waits for pinged");
});

test("the run that deadlocks shows a ring", async ({ app }) => {
  await climb(app, "lock-order-broken", []);
  await expect(app.verdict).toContainText(/^Rejected: the program is wrong/);
  await app.button("Show the run that never ends").click();
  await app.page.keyboard.press("End");
  await expect(app.page.getByRole("tabpanel")).toContainText("A ring:");
  await expect.poll(() => drops(app)).toEqual([1, 1, -1]);
  await app.expectAccessible();
});

test("a signal whose owner has ended is shown as nobody's", async ({ app }) => {
  await climb(app, "flag-forgotten", [0, 1]);
  await expect(waiting(app)).toContainText("which nobody owes any more");
  await expect(ladder(app).getByRole("columnheader", { name: "No owner" })).toBeVisible();
});

test("a long ladder keeps the signals that matter now", async ({ app }) => {
  await climb(app, "bounded-queue", [0, 0]);
  await expect(app.page.getByText("Not shown: 188 more signals.")).toBeVisible();
  await expect(waiting(app)).toContainText("waits for pushed[1], which thread 1 owes");
  await expect.poll(() => drops(app)).toEqual([1]);
});

test("only a program with signals has a ladder", async ({ app }) => {
  await app.open(sample("flag-no-signal"));
  await expect(app.verdict).toContainText(/^Terminates/);
  await expect(app.tab("Signals")).toHaveCount(0);
  await app.button(/^Complete the proof/).click();
  await expect(app.verdict).toContainText(/^Proved/);
  await expect(app.tab("Signals")).toBeVisible();
});

test("a rejection shows its views beside the explorer's answer, and its order proves it", async ({ app }) => {
  await app.open(sample("handshake-levels-swapped"));
  await expect(app.verdict).toContainText("the program is fine, but the proof is not");
  const problems = app.page.getByRole("list", { name: "Problems" });
  await expect(problems).toContainText("from the lowest: pinged, then ponged");
  await problems.getByText("How the thread forked on line 8 gets there").click();
  await expect(problems.getByRole("list", { name: "Views round the loop" })).toContainText(
    /It tests await ping.*ping = false.*owes ponged/,
  );
  await app.expectAccessible();
  await app.button("Complete the proof: change the levels").click();
  await expect(app.verdict).toContainText(/^Proved/);
});

test("a proof names its constants, and leaves faults to the explorer", async ({ app }) => {
  await app.open(sample("server"));
  await expect(app.verdict).toContainText(/^Proved.*N = 5 and CAPACITY = 2.*fault/);
});

test("a deadlock beside a working thread shows its ring", async ({ app }) => {
  await climb(app, "ring-beside-a-worker", [0, 0, 1, 2], "signals");
  await expect(waiting(app)).toContainText("Thread 2 waits for af, which thread 1 owes. That is not below");
  await expect(app.page.getByRole("tabpanel")).toContainText("A ring: thread 1 → thread 2 → thread 1.");
});

test("a deadlock with no signals shows its ring of waits", async ({ app }) => {
  await app.open("var a = false, b = false\nfork { await a; b := true }\nawait b\na := true");
  await app.tab("Waits").click();
  await app.button("Step thread 0").click();
  await expect(app.page.getByRole("tabpanel")).toContainText("A ring: thread 0 → thread 1 → thread 0.");
  await expect(app.page.locator(".ladder-arrows path")).toHaveCount(2);
  await app.expectAccessible();
});

test("counts are tokens, and the ladder is saved with them", async ({ app }) => {
  await climb(app, "join-counter", [0, 0], "signals");
  await expect(ladder(app).locator(".rung")).toHaveText(["2 of working", "working"]);
  await expect(app.page.locator(".token.signal:not(.went)")).toHaveCount(3);
  const saved = app.page.waitForEvent("download");
  await app.button("Save as SVG").click();
  const picture = readFileSync(await (await saved).path(), "utf8");
  expect(picture).toContain("■■ working");
  expect(picture).not.toMatch(/color\(|var\(/);
});
