import { readFile } from "node:fs/promises";
import { expect, test } from "./fixture";

const TICKET_LOCK = `const N: 1.. = 2
var next: 0..N = 0, owner: 0..N = 0
signal passed[t in 0..N-1] level t means t < owner || next <= t
signal undrawn level N counts N - next

thread P[i in 1..N] owing undrawn {
  let ticket = faa(next, 1)
  await owner == ticket
  owner := ticket + 1
}`;

test("a lock is proved for every N, and its outline shows in the editor and on the cards", async ({
  app,
}) => {
  await app.open(TICKET_LOCK);
  await expect(app.verdict).toContainText("Proved: for every N ≥ 1, the program terminates");
  await expect(app.editor.locator('[data-text="invariant owner <= next"]')).toBeVisible();
  await expect(app.thread(0)).toContainText("{obs(undrawn)}");

  await app.button("Step thread 0").click();
  const waiting = "{obs(passed[ticket]) * owner <= ticket}";
  await expect(app.thread(0)).toContainText(waiting);
  await expect(app.editor.locator(`[data-text="${waiting}"]`)).toHaveClass(/mark-lit/);

  await app.button("Raise N").click();
  await expect(app.thread(2)).toBeVisible();
  expect(await app.text()).toBe(TICKET_LOCK.replace("= 2", "= 3"));
});

test("the Proof tab explains facts and waits, and writes an outline that strict mode accepts", async ({
  app,
}) => {
  await app.open(TICKET_LOCK);
  await app.tab("Proof").click();
  await expect(app.page.getByRole("region", { name: "Waits" })).toContainText("passed[owner] at level owner");
  await app.button("owner == ticket").click();
  await expect(app.page.getByRole("region", { name: "Why owner == ticket stays true" })).toContainText(
    "two threads cannot owe the same obligation",
  );
  await app.expectAccessible();

  const download = app.page.waitForEvent("download");
  await app.button("Export").click();
  await app.page.getByRole("menuitem", { name: "Save proof.smt2" }).click();
  expect(await readFile(await (await download).path(), "utf8")).toContain("(check-sat)");

  await app.page.getByRole("checkbox", { name: "Strict mode" }).check();
  await expect(app.verdict).toContainText("Rejected");
  await app.button("Write the proof into the editor").click();
  await expect(app.verdict).toContainText("Proved");
  expect(await app.text()).toContain("  {obs(passed[ticket]) * owner == ticket}\n  owner := ticket + 1");
});

test("a program that is wrong only at 7 leads to its run", async ({ app }) => {
  await app.open("const N: 1.. = 3\nvar x: 0..N = 0\nx := N\nwhile x == 7 {}");
  await expect(app.verdict).toContainText("Rejected: for N = 7, the program does not always terminate.");
  await app.button("Try N = 7").click();
  await expect(app.button(/Show the run/)).toBeVisible();
});

test("an unstable assertion is rejected with the step that breaks it", async ({ app }) => {
  await app.open(TICKET_LOCK.replace("  await", "  {obs(passed[ticket]) * next == ticket + 1}\n  await"));
  await expect(app.verdict).toContainText("Rejected");
  await expect(app.page.getByRole("region", { name: "Result" })).toContainText(
    "Another thread can break next == ticket + 1, by running let ticket = faa(next, 1) at line 7.",
  );
});
