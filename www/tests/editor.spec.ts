import { readFileSync } from "node:fs";
import { expect, test } from "./fixture";

test("an error after an emoji is underlined in the right place, and fixed by one click", async ({
  app,
  page,
}) => {
  await app.open("/* 😀😀 */ frok exit; loop skip");
  await expect(page.locator(".underline-error")).toHaveText("frok");
  await page.getByRole("list", { name: "Problems" }).getByRole("button", { name: /fork/ }).click();
  await expect(app.verdict).toHaveText(/^Proved/);
  expect(await app.text()).toBe("/* 😀😀 */ fork exit; loop skip");

  await app.editor.press("ControlOrMeta+z");
  expect(await app.text()).toBe("/* 😀😀 */ frok exit; loop skip");
});

test("keywords are coloured, but not in a comment", async ({ app, page }) => {
  await app.open("// exit\nFORK exit");
  await expect(page.locator(".token-keyword")).toHaveText(["FORK", "exit"]);
  await expect(page.locator(".token-comment")).toHaveText("// exit");
});

test("inferred assertions are shown in Annotated mode only, and are no part of the text", async ({
  app,
  page,
}) => {
  await app.open("fork exit;\nloop skip");
  const shown = (selector: string) =>
    expect.poll(() => page.locator(selector).evaluateAll((all) => all.map(({ dataset }) => dataset.text)));
  await shown(".inferred-assertion").toEqual([
    "{obs(0)}",
    "{obs(1) ∗ credit}",
    "{obs(1)}",
    "{obs(0) ∗ credit}",
  ]);
  await shown(".inferred .mark-lit").toEqual(["{obs(0)}"]);
  expect(await app.text()).toBe("fork exit;\nloop skip");
  await page.getByRole("radio", { name: "Plain" }).check();
  await expect(page.locator(".inferred")).toHaveCount(0);
});

test("the written proof keeps comments, passes strict mode and can be undone", async ({ app, page }) => {
  await app.open("// mine\nfork exit; loop skip");
  await app.button("Outline").click();
  await page.getByRole("menuitem", { name: "Write the proof into the editor" }).click();
  await page.getByRole("checkbox", { name: "Strict" }).check();
  await expect(app.verdict).toHaveText(/^Proved/);
  expect(await app.text()).toContain("// mine");
  await app.editor.press("ControlOrMeta+z");
  expect(await app.text()).toBe("// mine\nfork exit; loop skip");
  await expect(app.verdict).toHaveText(/^Rejected/);
});

test("typing over a selection takes in none of the decorations", async ({ app, page }) => {
  await app.open("{obs(1) * credit} fork skip");
  await expect(page.locator(".thread-flag")).toBeVisible();
  await app.write("exit");
  await expect(app.verdict).toHaveText(/^Proved/);
  expect(await app.text()).toBe("exit");
});

test("the editor scrolls to the code that just ran", async ({ app, page }) => {
  await app.open(`var x = 0\n${"\n".repeat(200)}x := 1`);
  await app.button("Step").click();
  await expect(page.locator(".mark-ran").first()).toBeInViewport();
});

test("typing indents a body", async ({ app, page }) => {
  await app.open();
  await app.write("fork {");
  await page.keyboard.type("\nexit\n}\nloop skip");
  expect(await app.text()).toBe("fork {\n  exit\n}\nloop skip");
});

test("a term explains itself by keyboard", async ({ app, page }) => {
  await app.open();
  await app.verdict.getByRole("button", { name: "fair" }).press("Enter");
  await expect(page.getByRole("note")).toContainText("Every run that ends is fair");
  await page.keyboard.press("Escape");
  await expect(page.getByRole("note")).toHaveCount(0);
});

test("a UTF-16 file is opened, and saved again", async ({ app, page }) => {
  await app.open();
  await app.button("File").click();
  const chooser = page.waitForEvent("filechooser");
  await page.getByRole("menuitem", { name: "Open…" }).click();
  const buffer = Buffer.from("\ufeff// é\r\nloop skip", "utf16le");
  await (await chooser).setFiles({ name: "mine.bw", mimeType: "text/plain", buffer });
  await expect(app.verdict).toHaveText(/^Rejected/);

  const saving = page.waitForEvent("download");
  await app.editor.press("ControlOrMeta+s");
  const saved = await saving;
  expect(saved.suggestedFilename()).toBe("mine.bw");
  expect(readFileSync(await saved.path(), "utf8")).toBe("// é\nloop skip\n");
});

test("a dropped file is opened, and one that is too large is refused", async ({ app, page }) => {
  await app.open();
  const drop = async (repeats: number) => {
    const dataTransfer = await page.evaluateHandle((count) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File(["loop skip;".repeat(count)], "dropped.bw"));
      return transfer;
    }, repeats);
    await app.editor.dispatchEvent("drop", { dataTransfer });
  };
  await drop(1);
  await expect.poll(() => app.text()).toBe("loop skip;");
  await drop(2_000_000);
  await expect(page.getByRole("alert")).toContainText("2 MiB");
  expect(await app.text()).toBe("loop skip;");
});

test("markup in a program stays text", async ({ app, page }) => {
  await app.open('<img src="x" onerror="document.title = 1">');
  await expect(app.verdict).toHaveText(/^Invalid/);
  await expect(page.locator("img[src=x]")).toHaveCount(0);
});

for (const [name, line] of [
  ["commands", "fork skip\n"],
  ["waiting forks", "fork loop skip\n"],
] as const) {
  test(`100,000 ${name} are checked and stepped`, async ({ app, page }) => {
    test.slow();
    await app.open();
    await app.button("File").click();
    const chooser = page.waitForEvent("filechooser");
    await page.getByRole("menuitem", { name: "Open…" }).click();
    const buffer = Buffer.from(`${line.repeat(100_000)}exit`);
    await (await chooser).setFiles({ name: "long.bw", mimeType: "text/plain", buffer });
    await expect(app.editor).toContainText(line.trim());
    await expect(app.verdict).toHaveText(/^Proved/, { timeout: 120_000 });
    await page.getByRole("radio", { name: "Plain" }).check();
    for (let step = 0; step < 2; step++) await app.button("Step").click();
    await expect(app.thread(1)).toBeVisible({ timeout: 60_000 });
  });
}

test("the first key after the editor gets the focus is typed, below an inferred assertion too", async ({
  app,
  page,
}) => {
  await app.open("exit");
  await expect(app.editor.locator(".inferred-line")).toBeVisible();
  await app.editor.focus();
  await page.keyboard.type(" ");
  await expect.poll(() => app.text()).toBe(" exit");
});
