// What a newcomer meets: the first screen, the examples and the glossary.

import { readdirSync, readFileSync } from "node:fs";
import { expect, type Playground, test } from "./fixture";

const welcome = ({ page }: Playground) => page.getByRole("region", { name: "Welcome" });
const listed = ({ page }: Playground) => page.getByRole("list", { name: "Examples" }).getByRole("button");

function headers(key: string) {
  return readdirSync("../examples")
    .filter((name) => name.endsWith(".bw"))
    .map(
      (name) => new RegExp(`^// ${key}: (.*)`, "m").exec(readFileSync(`../examples/${name}`, "utf8"))?.[1],
    );
}

test("the first screen says what this is, fills the window and leads to lesson 1", async ({ app, page }) => {
  await app.open();
  await expect(welcome(app)).toContainText("concurrent program");
  expect(await app.text()).toBe("fork exit;\nloop skip");
  await expect(app.thread(0)).toBeVisible();
  await expect(page.getByRole("main")).not.toContainText(/thread 1/i);
  for (const name of ["How to read it", "More to try"]) {
    const part = page.getByRole("region", { name });
    await expect(part).toBeInViewport({ ratio: 1 });
    expect(await part.evaluate((element) => element.getBoundingClientRect().bottom)).toBeGreaterThan(675);
  }

  await app.button("New here? Start lesson 1").click();
  await expect(page.getByRole("main")).toContainText(/\b1 of \d+/);
  await expect(app.editor).toBeVisible();
  await expect(welcome(app)).toHaveCount(0);
  await page.goBack();
  await expect(welcome(app)).toBeVisible();
});

test("each suggestion opens an example", async ({ otherProfile }) => {
  const titles = [
    "A lost update",
    "The dining philosophers",
    "Peterson's lock, used for ever",
    "Store buffers",
  ];
  for (const [index, name] of titles.entries()) {
    const app = await otherProfile();
    await app.open();
    const suggestions = app.page.getByRole("region", { name: "More to try" }).getByRole("button");
    await expect(suggestions).toHaveCount(titles.length);
    await suggestions.nth(index).click();
    await expect(app.page.getByRole("heading", { name })).toBeVisible();
    await expect(welcome(app)).toHaveCount(0);
  }
});

test("someone with a program of their own, or a link, gets no welcome", async ({ app, page }) => {
  await app.open("loop skip");
  await expect(welcome(app)).toHaveCount(0);
  await app.write("exit // mine");
  await page.reload();
  await expect(app.verdict).toHaveText(/^Proved/);
  await expect(welcome(app)).toHaveCount(0);
  await app.openExample("One exits, one waits");
  await expect(page.getByRole("heading", { name: "One exits, one waits" })).toBeVisible();
  await expect(welcome(app)).toHaveCount(0);
});

test("the groups hold every example, and one that is opened keeps its title through a reload", async ({
  app,
  page,
}) => {
  await app.open();
  await app.button("Examples").click();
  const [titles, groups] = [headers("title"), headers("group")];
  for (const name of new Set(groups)) {
    await page.getByRole("radio", { name, exact: true }).check();
    await expect
      .poll(() => listed(app).evaluateAll((all) => all.map((entry) => entry.ariaLabel)))
      .toEqual(titles.filter((_, index) => groups[index] === name));
  }
  await listed(app).last().click();
  await expect(page.getByRole("dialog")).toHaveCount(0);
  await page.reload();
  await expect(page.getByRole("heading", { name: titles.at(-1) })).toBeVisible();
  await expect(page.locator(".editor-watch")).not.toBeEmpty();
});

test("an example keeps its advice while it is edited, until most of it is gone", async ({ app, page }) => {
  await app.open();
  await app.openExample("A mutex");
  await expect(page.getByRole("heading", { name: "A mutex" })).toBeVisible();
  await expect(page.getByText("(Now edited.)")).toBeHidden();
  await app.editor.press("ControlOrMeta+End");
  await page.keyboard.type(" // mine");
  await expect(page.getByText("(Now edited.)")).toBeVisible();
  await expect(page.locator(".editor-watch")).toContainText("Remove lock");
  await app.write("exit");
  await expect(page.getByRole("heading", { name: "Program", exact: true })).toBeVisible();
  await expect(page.locator(".editor-watch")).toHaveCount(0);
});

test("examples are found by title, description, group and program", async ({ app, page }) => {
  await app.open();
  await app.button("Examples").click();
  for (const [query, title] of [
    ["BAKERY", "The bakery"],
    ["java", "count++ is a read and a write"],
    ["models message", "A message behind a flag"],
    ["loop skip fork exit;", "One exits, one waits"],
  ] as const) {
    await page.getByRole("searchbox").fill(query);
    await expect(listed(app).first()).toHaveAccessibleName(title);
  }
  await page.getByRole("searchbox").fill("bakery (x86");
  await expect(page.getByRole("dialog").getByRole("status")).toHaveText(/^No example/);
  await expect(listed(app)).toHaveCount(0);
});

for (const viewport of [
  { width: 800, height: 600 },
  { width: 360, height: 640 },
]) {
  test(`every group of examples is in sight at ${viewport.width} px`, async ({ app, page }) => {
    await page.setViewportSize(viewport);
    await app.open();
    await expect(app.button("New here? Start lesson 1")).toBeInViewport({ ratio: 1 });
    await app.button("Examples").click();
    for (const name of new Set(headers("group")))
      await expect(page.getByRole("radio", { name, exact: true })).toBeInViewport({ ratio: 1 });
    await expect(listed(app).first()).toBeInViewport();
  });
}

test("Plain shows a step's rule only when asked", async ({ app, page }) => {
  const lastStep = page.getByRole("region", { name: "The last step" });
  await app.open();
  await page.getByRole("radio", { name: "Plain" }).check();
  await app.button("Step").click();
  await expect(app.button("Show the rule")).toBeVisible();
  await expect(lastStep).not.toContainText(/ST-|⇝/);
  await app.button("Show the rule").click();
  await expect(lastStep).toContainText(/⇝.*ST-Seq/);
  await app.button("Step").click();
  await expect(lastStep).toContainText(/⇝.*ST-Fork/);
  await app.button("Hide the rule").click();
  await expect(lastStep).not.toContainText(/ST-|⇝/);

  await app.open("var x = 0\nx := 1");
  await app.button("Step").click();
  await expect(app.button("Show the rule")).toBeVisible();
  await expect(lastStep).not.toContainText(/ST-|⇝/);
});

test("the glossary is in alphabetical order, and can be searched", async ({ app, page }) => {
  await app.open();
  await app.button("Help").click();
  await page.getByRole("radio", { name: "Glossary" }).check();
  const help = page.getByRole("dialog");
  const terms = help.locator("section").first().getByRole("term");
  await expect(terms.first()).toHaveText(/^a/i);
  const names = await terms.allTextContents();
  expect(names.length).toBeGreaterThan(50);
  expect(names).toEqual(names.toSorted(new Intl.Collator("en").compare));

  await help.getByRole("searchbox").fill("Livelock");
  await expect(terms.first()).toHaveText("livelock");
  await expect(terms.filter({ hasText: "ledger" })).toHaveCount(0);
  await help.getByRole("searchbox").fill("zebra");
  await expect(help.getByRole("status")).toHaveText(/^No entry/);
});
