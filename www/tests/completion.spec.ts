import { expect, test } from "./fixture";

test("words are completed by Tab, and never by Enter or in a comment", async ({ app, page }) => {
  const list = page.getByRole("listbox", { name: "Completions" });
  await app.open();
  await app.write("var nonsense = 0\nnon");
  // Completion is fetched at the first key.
  await expect(async () => {
    await page.keyboard.press("Control+Space");
    await expect(list).toBeVisible({ timeout: 500 });
  }).toPass();
  await expect(list.getByRole("option")).toHaveText([/^nonsense/, /^noncritical.*mutual exclusion/]);

  await page.keyboard.type("\nsem");
  await expect(list.getByRole("option")).toHaveText([/^semaphore/]);
  // The list ignores keys in its first moments, which were meant for the text.
  await page.waitForTimeout(100);
  await page.keyboard.press("Tab");
  await page.keyboard.type(" s = 1 // sem");
  await page.keyboard.press("Control+Space");
  await expect(list).toHaveCount(0);
  expect(await app.text()).toBe("var nonsense = 0\nnon\nsemaphore s = 1 // sem");
});

test("Help lists the operators and the locks", async ({ app, page }) => {
  await app.open();
  await app.button("Help").click();
  await page.getByRole("radio", { name: "Language" }).check();
  await expect(page.getByRole("dialog")).toContainText(/Operators.*<<.*Locks.*notify_all.*⇛/);
  await page.getByRole("searchbox").fill("%");
  await expect(page.getByRole("dialog").getByRole("definition")).toHaveText([/remainder/]);
});
