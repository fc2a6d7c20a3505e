import { expect, test } from "./fixture";

test("a link restores the program, the view and the step in another profile", async ({
  app,
  otherProfile,
}) => {
  await app.open("// 😀\nfork exit; loop skip");
  await app.tab("Proof").click();
  for (let step = 0; step < 3; step++) await app.button("Step").click();
  await expect(app.thread(1)).toBeVisible();
  const link = await app.shareLink();
  expect(link.length).toBeLessThan(200);

  const other = await otherProfile();
  await other.page.goto(link);
  await expect(other.tab("Proof")).toHaveAttribute("aria-selected", "true");
  expect(await other.text()).toBe("// 😀\nfork exit; loop skip");
  for (const id of [0, 1])
    await expect(other.thread(id)).toHaveText((await app.thread(id).textContent()) ?? "");
});

test("a cut or altered link says so and leaves the draft alone", async ({ app, page }) => {
  await app.open();
  await app.write("fork exit; fork exit; loop skip // mine");
  const link = await app.shareLink();
  const middle = link.length - 20;
  const altered = link.slice(0, middle) + (link[middle] === "A" ? "B" : "A") + link.slice(middle + 1);
  for (const broken of [link.slice(0, -12), altered]) {
    await page.goto("about:blank");
    await page.goto(broken);
    await expect(page.getByRole("alert")).toContainText(/cut|altered|changed/);
    expect(await app.text()).toContain("// mine");
  }
});

test("a link that mail has ended with a full stop still opens, and so does one pasted in", async ({
  app,
  otherProfile,
}) => {
  await app.open("loop skip");
  const link = await app.shareLink();
  const other = await otherProfile();
  await other.page.goto(`${link}.`);
  await expect.poll(() => other.text()).toBe("loop skip");

  await other.open("exit");
  await other.editor.evaluate(
    (editor, text) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", text);
      editor.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
    },
    `<${link.slice(0, -10)}\n${link.slice(-10)}>`,
  );
  await expect.poll(() => other.text()).toBe("loop skip");
});

test("Share copies the link, and says when it could not", async ({ app, page, context }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await app.open();
  await app.button("Share").click();
  await expect(page.getByRole("dialog")).toContainText("on the clipboard");
  const link = await page.getByRole("textbox", { name: "Link" }).inputValue();
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(link);

  await page.evaluate(() => {
    navigator.clipboard.writeText = () => Promise.reject(new Error("refused"));
    document.execCommand = () => false;
  });
  await app.button("Copy").click();
  await expect(page.getByRole("dialog")).toContainText("could not be copied");
});

test("Copy works without the clipboard API, as over plain HTTP", async ({ app, page }) => {
  await page.addInitScript(() => Reflect.deleteProperty(Navigator.prototype, "clipboard"));
  await app.open("loop skip");
  await app.button("Share").click();
  await app.button("Copy").click();
  await expect(page.getByRole("dialog")).toContainText("The link is on the clipboard");
  await expect(app.button("Copy")).toBeFocused();
  await app.button("Close").click();
  await app.write("exit");
  await page.keyboard.press("ControlOrMeta+v");
  await expect.poll(() => app.text()).toBe("loop skip");
});

test("the LaTeX is copied during the click, as Safari requires", async ({ app, page, context }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await app.open();
  await page.evaluate(() => {
    const write = navigator.clipboard.write.bind(navigator.clipboard);
    const refuse = () => Promise.reject(new Error("not during a click"));
    navigator.clipboard.write = (items) => (window.event?.type === "click" ? write(items) : refuse());
    navigator.clipboard.writeText = refuse;
    document.execCommand = () => false;
  });
  await app.tab("Proof").click();
  await page.getByRole("button", { name: /LaTeX|Export/ }).click();
  await page.getByRole("menuitem", { name: "Copy LaTeX" }).click();
  await expect(page.getByText("The LaTeX is on the clipboard")).toBeVisible();
  expect(await page.evaluate(() => navigator.clipboard.readText())).toContain("\\documentclass");
});
