import { readdirSync, readFileSync } from "node:fs";
import { expect, type Playground, test } from "./fixture";

const FOLDERS = ["lang", "kernel", "core"].map((crate) => `../crates/${crate}/src`);

/** Every rule name that the core can put in front of a student. */
function rulesOfTheCore() {
  const paths = FOLDERS.flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: "utf8" }).map((file) => `${folder}/${file}`),
  );
  const text = paths
    .filter((path) => path.endsWith(".rs"))
    .map((path) => readFileSync(path, "utf8"))
    .join();
  return new Set(text.match(/\b(PR|VS|GS|RA|ST|TP)-[A-Z][A-Za-z-]*[a-z]/g));
}

async function openSheet(app: Playground) {
  await app.button("Help").click();
  await app.page.getByRole("radio", { name: "Rules" }).check();
  const sheet = app.page.getByRole("article", { name: "Rule sheet" });
  await expect(sheet).toBeVisible();
  return sheet;
}

test("the sheet has every rule that the core names, as its popover has it", async ({ app, page }) => {
  await app.open("fork exit; loop skip");
  for (let move = 0; move < 4; move++) await app.button("Step thread 0").click();
  await app.button("RA-ST-Loop").click();
  const popover = await page.getByRole("note").locator(".rule-figure").textContent();
  expect(popover).toContain("If n = 0 and k ≥ 1, then");
  await page.keyboard.press("Escape");

  const sheet = await openSheet(app);
  const names = await sheet.getByRole("figure").evaluateAll((all) => all.map((rule) => rule.ariaLabel));
  expect(rulesOfTheCore().size).toBeGreaterThan(25);
  expect(names).toEqual(expect.arrayContaining([...rulesOfTheCore()]));
  await expect(sheet.getByRole("figure", { name: "RA-ST-Loop" })).toContainText(popover ?? "");
  for (const meaning of await sheet.getByRole("definition").all()) await expect(meaning).not.toBeEmpty();
  await app.expectAccessible();
});

test("the sheet fits a phone, and prints alone and whole on three pages", async ({ app, page }) => {
  await app.open();
  const sheet = await openSheet(app);
  await page.setViewportSize({ width: 360, height: 740 });
  expect(await sheet.evaluate(({ scrollWidth, clientWidth }) => scrollWidth - clientWidth)).toBe(0);

  await page.emulateMedia({ media: "print" });
  await expect(app.editor).toBeHidden();
  await expect(app.button("Print")).toBeHidden();
  const pdf = await page.pdf({ format: "A4" });
  expect(pdf.toString("latin1").match(/\/Type \/Page\b/g)).toHaveLength(3);
});
