import { readFileSync, writeFileSync } from "node:fs";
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
  await app.openExample("One exits, one waits");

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

const FIRST = "fork exit; loop skip // first";
const SECOND = "fork { loop skip }; exit";

const REPLACEMENTS: Record<string, (app: Playground) => Promise<void>> = {
  "selecting all and typing": async ({ page }) => {
    await page.keyboard.press("ControlOrMeta+a");
    await page.keyboard.type(SECOND);
  },
  "selecting all and pasting": async (app) => {
    await app.page.keyboard.press("ControlOrMeta+a");
    await app.paste(SECOND);
  },
  "selecting with the mouse": async (app) => {
    await app.editor.getByText("// first").click({ clickCount: 3 });
    await app.paste(SECOND);
  },
  "deleting key by key": async ({ page }) => {
    for (const _ of FIRST) await page.keyboard.press("Backspace");
    await page.keyboard.type(SECOND);
  },
  "deleting all but the first word": async ({ page }) => {
    for (const _ of FIRST.slice(4)) await page.keyboard.press("Backspace");
    await page.keyboard.type(SECOND.slice(4));
  },
};

for (const [way, replace] of Object.entries(REPLACEMENTS)) {
  test(`a program that is replaced by ${way} keeps its draft`, async ({ app }) => {
    await app.open();
    await app.write(FIRST);
    await replace(app);
    await expect.poll(() => app.storedDrafts()).toEqual([FIRST, SECOND]);
  });
}

test("ordinary editing stays in one draft, and Undo makes no copy", async ({ app, page }) => {
  await app.open();
  await app.write(FIRST);
  for (let round = 0; round < 5; round++) {
    for (const _ of "first") await page.keyboard.press("Backspace");
    await page.keyboard.type("first");
  }
  await page.keyboard.press("ControlOrMeta+/");
  await page.keyboard.press("ControlOrMeta+/");
  expect(await app.storedDrafts()).toEqual([FIRST]);
  await page.keyboard.press("ControlOrMeta+a");
  await app.paste(SECOND);
  await page.keyboard.press("ControlOrMeta+z");
  await expect.poll(() => app.text()).toBe(FIRST);
  expect(await app.storedDrafts()).toEqual([FIRST, SECOND]);
});

test("with storage really full, drafts outlast a reload and an example", async ({ app, page }) => {
  page.on("dialog", (dialog) => dialog.accept());
  await app.open();
  await page.evaluate(() => {
    for (let size = 1 << 22, count = 0; size >= 1; ) {
      try {
        localStorage.setItem(`${count++}`, "x".repeat(size));
      } catch {
        size >>= 1;
      }
    }
  });
  await app.write(FIRST);
  await app.write(SECOND);
  await page.reload();
  await expect(page.getByRole("alert")).toContainText("not keeping drafts");
  await app.openExample("One exits, one waits");
  await expect(page.getByText("until this tab closes")).toBeVisible();
  await expect(await listedDrafts(page)).toContainText([SECOND, FIRST]);
});

test("the Drafts dialog follows another tab, and its Undo replaces nothing", async ({
  app,
  page,
  context,
}) => {
  await app.open();
  await app.write(FIRST);
  const drafts = await listedDrafts(page);
  const other = new Playground(await context.newPage(), app.site);
  await other.open();
  await other.editor.focus();
  await other.page.keyboard.press("ControlOrMeta+End");
  await other.page.keyboard.type(" two");
  await expect(drafts).toHaveText([/first two/]);
  await app.button("Delete").click();
  await expect.poll(() => other.storedDrafts()).toEqual([]);
  await other.page.keyboard.type(" three");
  await app.button("Undo").click();
  await expect.poll(() => app.storedDrafts()).toEqual([`${FIRST} two`, `${FIRST} two three`]);
});

test("a draft remembers the name of its file", async ({ app, page }, info) => {
  writeFileSync(info.outputPath("week1.bw"), FIRST);
  await app.open();
  await app.choose(info.outputPath("week1.bw"), () => app.fromFileMenu("Open…"));
  await expect.poll(() => app.text()).toBe(FIRST);
  await app.editor.focus();
  await page.keyboard.type(" ");
  await app.fromFileMenu("New");
  await (await listedDrafts(page))
    .filter({ hasText: "week1.bw" })
    .getByRole("button", { name: "Open" })
    .click();
  const saving = page.waitForEvent("download");
  await app.fromFileMenu("Save as a file");
  expect((await saving).suggestedFilename()).toBe("week1.bw");
});

test("a pasted link leaves no draft, and in a comment any address is text", async ({ app, page }) => {
  await app.open("loop skip");
  const link = await app.shareLink();
  await app.open("exit");
  await app.editor.click();
  await app.paste(link);
  await expect.poll(() => app.text()).toBe("loop skip");
  expect(await app.storedDrafts()).toEqual([]);

  await app.write("exit // see ");
  await app.paste("https://example.org/notes#code=1");
  await page.keyboard.type(" and ");
  await app.paste(link);
  await expect.poll(() => app.text()).toBe(`exit // see https://example.org/notes#code=1 and ${link}`);
  await app.button("Open it instead").click();
  await expect.poll(() => app.text()).toBe("loop skip");
  expect(await app.storedDrafts()).toEqual(["exit // see https://example.org/notes#code=1 and "]);
});

test("Undo takes a written proof back after a second press, and after a keystroke", async ({ app, page }) => {
  async function writeProof() {
    await app.button("Outline").click();
    await page.getByRole("menuitem", { name: "Write the proof" }).click();
    await expect.poll(() => app.text()).toContain("obs(0)");
  }
  await app.open(FIRST);
  await writeProof();
  await writeProof();
  await app.button("Undo").click();
  await expect.poll(() => app.text()).toBe(FIRST);

  await writeProof();
  await app.editor.focus();
  await page.keyboard.type("/* mine */");
  await app.button("Undo").click();
  await expect.poll(() => app.text()).toBe(FIRST);
  expect((await app.storedDrafts()).join()).toContain("/* mine */");
});
