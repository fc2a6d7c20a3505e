// Named threads, locks, choices and memory models in the run, and its table.

import { readFile } from "node:fs/promises";
import { expect, type Playground, test } from "./fixture";
import { PETERSON } from "./programs";

const memory = (app: Playground) => app.page.getByRole("region", { name: "Shared memory" });
const lastStep = (app: Playground) => app.page.getByRole("region", { name: "The last step" });
const steps = (app: Playground) => app.page.getByRole("region", { name: "Steps" });

async function stepThreads(app: Playground, ...threads: number[]) {
  for (const thread of threads) await app.button(`Step thread ${thread}`).click();
}

const BUFFER = `semaphore full = 0
fifo mutex m
proc take(k) { lock(m); wait(full) }
thread producer { lock(m); signal(full) }
thread consumer[c in 0..1] { take(c + 5) }`;

test("cards, memory, the editor and the timeline name the threads and what they wait for", async ({
  app,
  page,
}) => {
  await app.open(BUFFER);
  await stepThreads(app, 1, 1, 2, 2, 0);
  await expect(app.thread(1)).toContainText("consumer[0]");
  await expect(app.thread(1)).toContainText("Blocked on line 3");
  await expect(app.thread(1)).toContainText("holdsm");
  await expect(app.thread(2)).toContainText("intake(6)");
  await expect(memory(app)).toContainText("0 permits; waiting: consumer[0]");
  await expect(memory(app)).toContainText("held by consumer[0]; queue: consumer[1], producer");
  await expect(page.locator('.thread-flag[data-text="consumer[1] in take(6)"]')).toBeVisible();
  await app.expectAccessible();
  await app.tab("Timeline").click();
  await expect(page.locator(".lane-names text")).toHaveText(["producer", "consumer[0]", "consumer[1]"]);
});

test("enums and structs are shown by name, and ghosts apart", async ({ app }) => {
  await app.open(`enum State { Idle, Busy }
struct Node { state: State, next: 0..3 }
var node: Node
ghost var rounds = 0
node.state := Busy; ghost { rounds := rounds + 1 }`);
  await app.button("Step").click();
  await expect(memory(app).getByRole("group", { name: "node" })).toContainText(
    ".stateIdleBusy (written).next0",
  );
  await expect(memory(app).getByRole("group", { name: "Ghost variables" })).toContainText("rounds01");
});

test("the user picks a number, the sleeper to wake, and whether to leave noncritical", async ({
  app,
  page,
}) => {
  await app.open("var x: 0..999 = 0\nx := choose(3..5)\nx := choose(100..900)");
  await page.getByRole("radio", { name: "5" }).check();
  await app.button("Step").click();
  await expect(lastStep(app)).toContainText("chooses 5");
  await stepThreads(app, 0);
  await page.getByRole("spinbutton").fill("777");
  await stepThreads(app, 0);
  await expect(lastStep(app)).toContainText("chooses 777");

  await app.open("mutex m\ncondition c\nthread W[i in 0..1] { lock(m); wait(c, m) }\nthread N { notify(c) }");
  await stepThreads(app, 0, 0, 1, 1);
  await expect(memory(app)).toContainText("asleep: W[0], W[1]");
  await page.getByRole("radio", { name: "wake W[1]" }).check();
  await stepThreads(app, 2);
  await expect(app.thread(0)).toContainText("Asleep on line 3");
  await expect(app.thread(1)).toContainText("Can go on");

  await app.open(PETERSON);
  await app.thread(1).getByRole("radio", { name: "stay here" }).check();
  await stepThreads(app, 0, 1);
  await expect(app.thread(0)).toContainText("Trying to enter");
  await expect(lastStep(app)).toContainText("P[1] stays in noncritical");
});

test("the Trace is the first view, a click goes to a step, and it can be saved", async ({ app, page }) => {
  await app.open("memory accesses\nvar n = 0\nthread P[i in 0..1] { n := n + 1 }");
  await expect(app.tab("Trace")).toHaveAttribute("aria-selected", "true");
  await expect(page.locator(".mark-access").first()).toHaveText("n");
  await stepThreads(app, 0, 1, 0, 1);
  await expect(steps(app).getByRole("columnheader")).toHaveText(["Step", "P[0]", "P[1]", "Changes"]);
  await steps(app).getByRole("row").nth(3).getByText("reads n = 0").click();
  await expect(lastStep(app)).toContainText("Step 1 P[1] reads n = 0");
  await expect(app.thread(1)).toContainText("has readn = 0");
  for (const [format, part] of [
    ["LaTeX", "\\begin{longtable}"],
    ["Markdown", "| 2 | 3: n := n + 1 |  | n = 1 |"],
    ["SVG", ">n = 1</text>"],
  ]) {
    await app.button("Save the table").click();
    const saving = page.waitForEvent("download");
    await page.getByRole("menuitem", { name: `Save as ${format}` }).click();
    expect(await readFile(await (await saving).path(), "utf8")).toContain(part);
  }
});

test("on a phone the threads share one column of the Trace", async ({ app, page }) => {
  await app.open("var n = 0\nthread P[i in 0..1] { n := 1 }");
  await stepThreads(app, 1);
  await page.setViewportSize({ width: 360, height: 740 });
  await expect(steps(app).getByRole("columnheader")).toHaveText(["Step", "Thread and statement", "Changes"]);
  await expect(steps(app).getByRole("row").last()).toContainText("P[1] 2 n := 1");
});

test("under tso a write waits in its buffer until it is flushed, also through a link", async ({
  app,
  page,
  otherProfile,
}) => {
  await app.open("memory tso\nvar x = 0\nthread A { x := 1; let mine = x }\nthread B { await x == 1 }");
  await stepThreads(app, 0, 0);
  await expect(lastStep(app)).toContainText("reads x = 1 from its own buffer");
  await expect(page.getByRole("group", { name: "Store buffer of thread 0" })).toContainText("x = 1");
  await expect(app.thread(0)).toContainText("Waits for its buffer to empty");
  await expect(app.thread(1)).toContainText("since x = 0");
  await app.expectAccessible();
  await app.button("Flush the oldest write of thread 0").click();
  await expect(app.thread(1)).toContainText("Can go on");

  const other = await otherProfile();
  await other.page.goto(await app.shareLink());
  await expect(steps(other).getByRole("row").last()).toContainText("flush x = 1");
  await other.tab("Timeline").click();
  await expect(other.page.locator(".timeline .tick.flush")).toHaveCount(1);
});
