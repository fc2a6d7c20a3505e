import { readFile } from "node:fs/promises";
import { expect, type Playground, test } from "./fixture";

const EXAMPLE = "fork exit;\nloop skip";

const overflow = (element: Element) => element.scrollWidth - element.clientWidth;

async function openProof(app: Playground, source: string) {
  await app.open(source);
  await app.tab("Proof").click();
  await expect(app.page.locator(".proof")).toHaveAttribute("aria-busy", "false");
  return app.page.getByRole("region", { name: "Derivation" });
}

test("the paper's example is a tree that folds, and its view shifts open", async ({ app }) => {
  await app.page.setViewportSize({ width: 1440, height: 900 });
  const tree = await openProof(app, EXAMPLE);
  const conclusions = tree.locator(".proof-conclusion");
  await expect(conclusions).toHaveCount(8);
  await expect(conclusions.first()).toHaveText("⊢ {obs(0)} fork exit; loop skip {obs(0)}");

  await app.button("obs(0) ⇛ obs(1) ∗ credit").click();
  await expect(tree.getByRole("list", { name: "Primitive steps" })).toContainText("make a pair");
  await app.expectAccessible();

  await app.button("Premises of PR-Fork for fork exit").press("Enter");
  await expect(conclusions).toHaveCount(6);
  await app.button("Unfold all").click();
  await expect(conclusions).toHaveCount(8);
});

test("a wider tree starts folded to fit its frame", async ({ app }) => {
  await app.page.setViewportSize({ width: 1440, height: 900 });
  const tree = await openProof(app, `fork exit\n${"fork { loop skip }\n".repeat(2)}loop skip`);
  const frame = tree.locator(".derivation-frame.as-tree");
  await expect.poll(() => frame.evaluate(overflow)).toBe(0);
  await app.button("Unfold all").click();
  await expect.poll(() => frame.evaluate(overflow)).toBeGreaterThan(0);
});

test("the tree and the source point at each other", async ({ app }) => {
  const tree = await openProof(app, `// 😀\n${EXAMPLE}`);
  await tree.getByRole("radio", { name: "List" }).press("Space");
  await app.button("⊢ {obs(1)} exit {false}").click();
  await expect(app.editor.locator(".mark-focus")).toHaveText("exit");

  await app.editor.press("ControlOrMeta+End");
  await expect(tree.locator("[aria-current=true]")).toHaveText("⊢ {obs(0) ∗ credit} loop skip {false}");
});

test("a long derivation follows the cursor, and leads back", async ({ app }) => {
  const tree = await openProof(app, `fork exit\n${"fork skip\n".repeat(3000)}loop skip`);
  expect(await tree.locator(".proof-conclusion").count()).toBeLessThan(100);

  await app.editor.press("ControlOrMeta+End");
  await expect(tree.locator("[aria-current=true]")).toHaveText("⊢ {obs(0) ∗ credit} loop skip {false}");
  await app.button("One rule back").click();
  await expect(tree.locator(".proof-conclusion").first()).toContainText(
    "fork { skip }; fork { skip }; loop skip",
  );
  await app.button("Whole proof").click();
  await expect(tree.locator(".proof-conclusion").first()).toContainText("⊢ {obs(0)} fork exit;");
});

test("the written proof keeps comments, passes strict mode, and can be undone", async ({ app }) => {
  const source = "fork exit; // the child\nloop skip";
  await openProof(app, source);
  await app.page.getByRole("checkbox", { name: "Strict mode" }).check();
  await expect(app.verdict).toContainText(/^rejected/i);

  await app.button("Write the proof into the editor").click();
  await expect(app.verdict).toContainText(/^proved/i);
  expect(await app.text()).toMatch(/^\{obs\(0\)\}\n\{obs\(1\) ∗ credit\}\nfork \{\n.*\/\/ the child/s);

  await app.editor.press("ControlOrMeta+z");
  await expect.poll(() => app.text()).toBe(source);
  await app.button("Write the proof into the editor").click();
  await expect.poll(() => app.text()).not.toBe(source);
  await app.button("Undo").click();
  await expect.poll(() => app.text()).toBe(source);
});

test("a rejection shows held beside needed, and carries them to the scratch pad", async ({ app }) => {
  await openProof(app, "{obs(0)}\n{obs(0) * credit}\nfork exit; loop skip");
  const failure = app.page.getByRole("region", { name: "Where the proof breaks off" });
  await expect(failure).toContainText("line 2");
  await expect(failure.getByRole("definition")).toHaveText(["obs(0)", "obs(0) ∗ credit"]);
  await expect(failure).toContainText("bad-shift: An assertion does not follow");
  await expect(app.button("Write the proof into the editor")).toBeDisabled();

  await app.button("Try it in the scratch pad").click();
  const question = app.page.getByRole("region", { name: "View shift question" });
  await expect(question).toContainText("No: 1 credit would appear with no new obligation");
  await app.expectAccessible();
  await question.getByLabel("To", { exact: true }).fill("obs(2) * credit");
  await expect(question.getByRole("listitem")).toHaveText([/obs\(0\)/, /make 2 pairs/, /forget the rest/]);
});

test("the scratch pad splits a bundle, and says what it cannot read", async ({ app }) => {
  await openProof(app, EXAMPLE);
  await app.page.getByText("Scratch pad", { exact: true }).click();
  const question = app.page.getByRole("region", { name: "Bundle question" });
  await expect(question.getByRole("listitem")).toHaveText(["({1}, 0) ⊨ obs(1)", "({}, 1) ⊨ credit", /over/]);

  await question.getByLabel("Chunks").fill("<b>");
  await expect(question).toContainText("<b> is not a number");
  await expect(question.getByLabel("Chunks")).toHaveAttribute("aria-invalid", "true");
});

test("LaTeX is saved as a whole document", async ({ app }) => {
  await openProof(app, EXAMPLE);
  await app.button("LaTeX").click();
  const saved = app.page.waitForEvent("download");
  await app.page.getByRole("menuitem", { name: "Save proof.tex" }).click();
  const text = await readFile(await (await saved).path(), "utf8");
  expect(text).toMatch(/^\\documentclass.*\\bwinfer\{PR-Fork\}.*\\end\{document\}\n$/s);
});

test("a proof is saved for Coq, and a triple that shows no termination is not", async ({ app, page }) => {
  await openProof(app, EXAMPLE);
  const saved = page.waitForEvent("download");
  await app.button("Save for Coq").click();
  expect((await saved).suggestedFilename()).toBe("proof.v");
  const text = await readFile(await (await saved).path(), "utf8");
  expect(text).toMatch(/Module Language\..*Fork Exit ;; LoopSkip.*Theorem program_terminates/s);

  await openProof(app, "{obs(0) * credit} loop skip");
  await app.button("Save for Coq").click();
  await expect(page.getByText("The program is not proved, so there is no proof")).toBeVisible();
});

test("on a phone the derivation is a list that fits", async ({ app }) => {
  await app.page.setViewportSize({ width: 360, height: 740 });
  const tree = await openProof(app, EXAMPLE);
  await expect(tree.getByRole("radio", { name: "List" })).toBeChecked();
  expect(await tree.locator(".derivation-frame").evaluate(overflow)).toBe(0);
  expect(await app.page.locator("html").evaluate(overflow)).toBe(0);
});

test("a rule's popover opens beside its name, also in a tree that was made smaller", async ({
  app,
  page,
}) => {
  await page.setViewportSize({ width: 1366, height: 900 });
  const tree = await openProof(app, "fork { fork exit; loop skip }; loop skip");
  await expect(tree.locator(".derivation-frame > ul")).toHaveCSS("zoom", "0.9");
  const name = tree.getByRole("button", { name: /^PR-/ }).first();
  await name.click();
  const distance = async () => {
    const [button, note] = [await name.boundingBox(), await tree.getByRole("note").boundingBox()];
    if (!button || !note) return Number.NaN;
    return Math.max(note.y - button.y - button.height, button.y - note.y - note.height);
  };
  await expect.poll(distance).toBeCloseTo(4, 0);
});
