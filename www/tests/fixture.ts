import AxeBuilder from "@axe-core/playwright";
import { test as base, expect, type Page } from "@playwright/test";
import { serve } from "../scripts/server.js";

export { expect };

/** The built page, as a user sees it. */
export class Playground {
  constructor(
    readonly page: Page,
    readonly site: string,
  ) {}

  get editor() {
    return this.page.getByRole("textbox", { name: "Program" });
  }

  get verdict() {
    return this.page.getByRole("status", { name: "Verdict" });
  }

  button(name: string | RegExp) {
    return this.page.getByRole("button", { name, exact: true });
  }

  tab(name: string) {
    return this.page.getByRole("tab", { name, exact: true });
  }

  thread(id: number) {
    return this.page.getByRole("group", { name: `Thread ${id}`, exact: true });
  }

  /** Opens a program, or the first screen, and waits for the verdict. */
  async open(source?: string) {
    await this.page.goto("about:blank");
    await this.page.goto(
      source === undefined ? this.site : `${this.site}#code=${encodeURIComponent(source)}`,
    );
    await expect(this.verdict).toHaveAttribute("aria-busy", "false");
  }

  /** Replaces the editor's text, as a paste would. */
  async write(source: string) {
    await this.editor.focus();
    await this.page.keyboard.press("ControlOrMeta+a");
    await this.page.keyboard.insertText(source);
  }

  /** Pastes at the cursor through the real clipboard. */
  async paste(text: string) {
    await this.page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
    await this.page.evaluate((copied) => navigator.clipboard.writeText(copied), text);
    await this.page.keyboard.press("ControlOrMeta+v");
  }

  async fromFileMenu(name: string) {
    await this.button("File").click();
    await this.page.getByRole("menuitem", { name }).click();
  }

  async openExample(title: string) {
    await this.button("Examples").click();
    await this.page.getByRole("searchbox").fill(title);
    await this.page.getByRole("dialog").getByRole("button", { name: title, exact: true }).click();
  }

  /** Gives a file to the chooser that `ask` opens. */
  async choose(path: string, ask: () => Promise<void>) {
    const chooser = this.page.waitForEvent("filechooser");
    await ask();
    await (await chooser).setFiles(path);
  }

  /** The programs of the stored drafts, sorted. */
  storedDrafts(): Promise<string[]> {
    return this.page.evaluate(() =>
      Object.entries(localStorage)
        .filter(([key]) => key.startsWith("busywait.draft."))
        .map(([, record]) => JSON.parse(record).source)
        .sort(),
    );
  }

  /** The lines that the editor shows, without its decorations. */
  text() {
    return this.editor.evaluate((editor) => {
      const copy = editor.cloneNode(true) as HTMLElement;
      for (const widget of copy.querySelectorAll("[contenteditable=false]")) widget.remove();
      return [...copy.querySelectorAll(".cm-line")].map((line) => line.textContent).join("\n");
    });
  }

  async shareLink() {
    await this.button("Share").click();
    const link = await this.page.getByRole("textbox", { name: "Link" }).inputValue();
    await this.button("Close").click();
    return link;
  }

  async expectAccessible() {
    const { violations } = await new AxeBuilder({ page: this.page }).analyze();
    const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
    expect(serious.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html}`))).toEqual([]);
  }
}

interface Fixtures {
  app: Playground;
  /** Opens the page in a new browser profile. */
  otherProfile: () => Promise<Playground>;
}

export const test = base.extend<Fixtures, { site: string }>({
  site: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
    async ({}, use) => {
      const site = await serve();
      await use(site.url);
      site.close();
    },
    { scope: "worker" },
  ],
  app: async ({ page, site }, use) => {
    const errors: string[] = [];
    page.on("pageerror", (error) => errors.push(String(error)));
    page.on("console", (message) => {
      if (message.text().includes("Content Security Policy")) errors.push(message.text());
    });
    await use(new Playground(page, site));
    expect(errors).toEqual([]);
  },
  otherProfile: async ({ browser, site }, use) => {
    const pages: Page[] = [];
    await use(async () => {
      const page = await browser.newPage();
      pages.push(page);
      return new Playground(page, site);
    });
    for (const page of pages) await page.close();
  },
});
