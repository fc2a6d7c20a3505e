import { expect, test } from "./fixture";

const lock = (declarations: string, enter: string, leave: string) => `${declarations}
thread P[me in 0..1] {
  loop {
    noncritical
    ${enter}
    critical
    ${leave}
  }
}`;

const FLAGS = "var wants[2] = false\nvar turn: 0..1 = 0";
const LOWER = "wants[me] := false";
const PETERSON = lock(
  FLAGS,
  "wants[me] := true\n    turn := 1 - me\n    await !wants[1 - me] || turn == me",
  LOWER,
);
const LOOK_FIRST = lock(FLAGS, "await !wants[1 - me]; wants[me] := true", LOWER);
const COUNTER = "var count: 0..2 = 0\nfinally both: count == 2\nthread adder[i in 0..1] { count++ }";

const rows = (page) => page.getByRole("list", { name: "Properties" }).getByRole("listitem");
const answers = (page) =>
  rows(page)
    .getByRole("img")
    .evaluateAll((signs) => signs.map((sign) => sign.ariaLabel));
const weaker = (page) => page.getByRole("status", { name: "Other memory models" });

test("each property has its own answer and its own run", async ({ app, page }) => {
  await app.open(LOOK_FIRST);
  await expect(app.verdict).toContainText("Faults: mutual exclusion fails.");
  await expect(rows(page)).toHaveText([
    /no other faults/,
    /mutual exclusion/,
    /deadlock freedom/,
    /starvation freedom: starvation/,
  ]);
  expect(await answers(page)).toEqual(["holds", "fails", "holds", "fails"]);
  await expect(page.locator(".verdict-rows .verdict-detail")).toHaveCount(1);
  await app.button("Show the run that breaks starvation freedom").click();
  await expect(rows(page).nth(3).locator(".verdict-detail")).toContainText("P[");
  await expect(app.button("Pause")).toBeVisible();
});

test("a program with no properties has no rows", async ({ app, page }) => {
  await app.open("var flag = false\nfork flag := true\nawait flag");
  await expect(app.verdict).toContainText("Terminates");
  await expect(rows(page)).toHaveCount(0);
});

test("a proof of termination is not taken for a proof of the properties", async ({ app }) => {
  await app.open(
    "var a = false, b = false\nsignal s means a\nproperty replies: a leadsto b\nfork owing s a := true\nawait a",
  );
  await expect(app.verdict).toContainText("Diverges: replies fails.");
  await expect(app.verdict).toContainText("it shows only that the program terminates");
});

test("an answer that rests on the memory model says so, and leads to the run that breaks it", async ({
  app,
  page,
}) => {
  await app.open(COUNTER);
  await expect(weaker(page)).toContainText("count++ is one step");
  await app.button("Change the model and show that run").click();
  await expect(app.editor).toContainText("memory accesses");
  await expect(app.verdict).toContainText("Faults: both fails.");
  await expect(app.button("Back")).toBeEnabled();
  await app.button("Memory: accesses").click();
  await page.getByRole("menuitem", { name: "statements" }).click();
  await expect(app.editor).not.toContainText("memory");
  await expect(app.verdict).toContainText("every property holds");
});

test("Peterson's lock fails on x86, and one fence is offered that fixes it", async ({ app, page }) => {
  await app.open(PETERSON);
  await expect(weaker(page)).toContainText("On x86");
  await app.button("Memory: statements").click();
  await page.getByRole("menuitem", { name: "tso" }).click();
  await expect(app.verdict).toContainText("mutual exclusion fails");
  await page.locator(".verdict-offers").getByRole("button", { name: /fence/ }).click();
  await expect(app.verdict).toContainText("Live: every property holds");
  expect((await app.editor.innerText()).match(/fence/g)).toHaveLength(1);
});
