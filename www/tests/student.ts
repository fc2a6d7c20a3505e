import { readFile } from "node:fs/promises";
import { expect, type Playground } from "./fixture";

/** What a student does on the screen of an exercise. */
export class Student {
  constructor(readonly app: Playground) {}

  get answer() {
    return this.app.page.getByRole("status", { name: "Your answer" });
  }

  /** Opens an exercise from the list, and waits for its run. */
  async choose(title: string) {
    const { page } = this.app;
    const name = new RegExp(`^\\d+ ${title.replace("?", ".")}`);
    const button = page.getByRole("button", { name, includeHidden: true });
    await button.waitFor({ state: "attached" });
    // On a phone, each track's list is folded.
    if (!(await button.isVisible()))
      await page.locator("details", { has: button }).locator("summary").click();
    await button.click();
    await this.isAt(title);
  }

  async isAt(title: string) {
    await expect(this.app.page.getByRole("heading", { name: title, exact: true })).toBeVisible();
    const shown = this.app.page.getByRole("region", { name: /^(The run|Tests)$/ }).last();
    await expect(shown).not.toHaveClass(/outdated/);
  }

  /** Takes moves, written as in a file of answers. */
  async move(moves: string) {
    for (const move of moves.split(" ")) {
      const [thread = "", ...share] = move.replace("+", "").split("/");
      const card = this.app.thread(Number(thread));
      for (const [index, amount] of share.entries())
        await card.getByRole("spinbutton").nth(index).fill(amount);
      await card.getByRole("button", { name: move.endsWith("+") ? "Make a pair" : "Step thread" }).click();
    }
  }

  async edit(...changes: [string, string][]) {
    let text = await this.app.text();
    for (const [old, replacement] of changes) {
      expect(text).toContain(old);
      text = text.replace(old, replacement);
    }
    await this.app.write(text);
  }

  async predict(result: string) {
    await this.app.page.getByRole("radio", { name: `${result}:` }).check();
  }

  async check(said: string | RegExp) {
    await this.app.button("Check").click();
    await expect(this.answer).toContainText(said);
  }

  async hasSolved() {
    await expect(this.answer).toContainText("Solved.");
  }

  /** Presses a button that saves a file, and gives the file. */
  async save(button: string) {
    const download = this.app.page.waitForEvent("download");
    await this.app.button(button).click();
    return readFile(await (await download).path());
  }

  /** Presses a button that asks for files, and gives it these. */
  async give(button: string, files: string | { name: string; buffer: Buffer }) {
    const chooser = this.app.page.waitForEvent("filechooser");
    await this.app.button(button).click();
    await (await chooser).setFiles(typeof files === "string" ? files : { ...files, mimeType: "text/plain" });
  }
}
