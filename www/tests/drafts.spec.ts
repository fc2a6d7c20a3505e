import { readFileSync } from "node:fs";
import type { Page } from "@playwright/test";
import { expect, Playground, test } from "./fixture";

async function listedDrafts(page: Page) {
  await page.getByRole("button", { name: "File", exact: true }).click();
  await page.getByRole("menuitem", { name: "Drafts…" }).click();
  return page.getByRole("list", { name: "Drafts" }).getByRole("listitem");
}

function store(page: Page, records: Record<string, string>) {
  return page.addInitScript((all) => {
    if (location.protocol === "http:" && localStorage.length === 0) Object.assign(localStorage, all);
  }, records);
}

test("a draft survives a reload at once after typing, even over a link", async ({ app, page }) => {
  await app.open("exit");
  await app.write("fork exit // mine");
  await expect(page).toHaveURL(app.site);
  await page.reload();
  await expect.poll(() => app.text()).toBe("fork exit // mine");
});

test("opening a link or an example keeps the draft", async ({ app, page }) => {
  await app.open();
  await app.write("exit // first");
  await page.goto(`${app.site}#code=loop%20skip`);
  await expect.poll(() => app.text()).toBe("loop skip");
  await app.write("exit // second");
  await app.button("Examples").click();
  await page.getByRole("menuitem").first().click();

  const drafts = await listedDrafts(page);
  await expect(drafts).toHaveText([/second/, /first/]);
  await drafts.last().getByRole("button", { name: "Open" }).click();
  await expect.poll(() => app.text()).toBe("exit // first");
});

test("two tabs on one draft each keep their own work", async ({ app, page, context }) => {
  await store(page, { "busywait.draft.a": '{"version":1,"source":"exit","saved":1}' });
  await app.open();
  const other = new Playground(await context.newPage(), app.site);
  await other.open();
  expect(await other.text()).toBe("exit");

  await app.write("exit // left");
  await page.reload();
  await other.write("exit // right");
  await other.page.reload();
  await page.reload();
  await expect.poll(() => app.text()).toBe("exit // left");
  await expect.poll(() => other.text()).toBe("exit // right");
  await expect(await listedDrafts(page)).toHaveText([/right/, /left/]);
});

test("a frozen draft of version 1 opens", async ({ app, page }) => {
  await store(page, { "busywait.draft.a": readFileSync("tests/samples/draft-1.json", "utf8") });
  await app.open();
  expect(await app.text()).toBe("// é\nfork exit\nloop skip");
});

test("damaged and newer drafts are explained and kept", async ({ app, page }) => {
  const records = {
    "busywait.draft.a": '{"version":1,"sour',
    "busywait.draft.b": '{"version":99,"text":"exit"}',
  };
  await store(page, records);
  await app.open();
  await expect(app.verdict).toHaveText(/^Proved/);
  await expect(page.getByText("A saved draft could not be read")).toBeVisible();
  await app.write("exit");
  const drafts = await listedDrafts(page);
  await expect(drafts.filter({ hasText: "damaged" })).toHaveCount(1);
  await expect(drafts.filter({ hasText: "newer version" })).toHaveCount(1);
  expect(await page.evaluate(() => ({ ...localStorage }))).toMatchObject(records);
});

const BROKEN_STORAGE = {
  full: () => {
    Storage.prototype.setItem = () => {
      throw new DOMException("full", "QuotaExceededError");
    };
  },
  "switched off": () => {
    for (const area of ["localStorage", "sessionStorage"]) {
      Object.defineProperty(window, area, {
        get() {
          throw new DOMException("off", "SecurityError");
        },
      });
    }
  },
};

for (const [state, breakStorage] of Object.entries(BROKEN_STORAGE)) {
  test(`with storage ${state} the page says so and loses nothing`, async ({ app, page }) => {
    await page.addInitScript(breakStorage);
    await app.open();
    await app.write("exit // mine");
    await expect(page.getByRole("alert")).toContainText("not keeping drafts");
    await page.goto(`${app.site}#code=loop%20skip`);
    await app.button("Go back to it").click();
    await expect.poll(() => app.text()).toBe("exit // mine");

    const warning = page.waitForEvent("dialog");
    await page.evaluate(() => void setTimeout(() => location.reload()));
    expect((await warning).type()).toBe("beforeunload");
    await (await warning).dismiss();
  });
}

test("a draft that stopped the page is not opened again unasked", async ({ app, page }) => {
  await store(page, {
    "busywait.draft.a": '{"version":1,"source":"exit // heavy","saved":1}',
    "busywait.restoring": '{"version":1}',
  });
  await app.open();
  expect(await app.text()).not.toContain("heavy");
  await app.button("Open it").click();
  await expect.poll(() => app.text()).toBe("exit // heavy");
});
