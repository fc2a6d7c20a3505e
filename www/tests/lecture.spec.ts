import type { Page } from "@playwright/test";
import jsQR from "jsqr";
import { expect, Playground, test } from "./fixture";

const EXAMPLE = "fork exit; loop skip";
const FLAG = "var flag = false\nfork { flag := true }\nawait flag";

const lastStep = ({ page }: Playground) => page.getByRole("region", { name: "The last step" });

async function present(app: Playground, source: string) {
  await app.open(source);
  await app.button("Present").click();
  await expect(app.button("Leave")).toBeVisible();
  await expect(app.thread(0)).toBeVisible();
}

async function pick({ page }: Playground, menu: string, item: string) {
  await page.getByRole("button", { name: menu, exact: true }).click();
  await page.getByRole("menuitem", { name: item }).click();
}

/** Thread 0 of the paper's example forks and waits twice, which round-robin would not let it do. */
async function prepare(app: Playground, way: "Lecture" | "Embed", hidden = false) {
  await app.open(EXAMPLE);
  for (let move = 0; move < 5; move++) await app.button("Step thread 0").click();
  await expect(lastStep(app)).toContainText("Step 4");
  await app.button("Share").click();
  await app.page.getByRole("radio", { name: way }).check();
  const field = app.page.getByRole("dialog").getByRole("textbox");
  await expect(field).toHaveValue(/#bw/);
  if (hidden) {
    const shown = await field.inputValue();
    await app.page.getByRole("checkbox", { name: "Hide the verdict" }).check();
    await expect.poll(async () => ["", shown].includes(await field.inputValue())).toBe(false);
  }
  return field.inputValue();
}

test("a clicker goes along the link's run, and then on by the scheduler", async ({ app, otherProfile }) => {
  const [link, hall] = [await prepare(app, "Lecture"), await otherProfile()];
  await app.expectAccessible();
  await hall.page.goto(link);
  await expect(hall.thread(0)).toContainText("fork exit");
  const forward = ["PageDown", "ArrowRight", "ArrowDown", "Space", "Enter"];
  for (const [number, key] of forward.entries()) {
    await hall.page.keyboard.press(key);
    await expect(lastStep(hall)).toContainText(`Step ${number} Thread 0`);
  }
  await hall.page.keyboard.press("PageDown");
  await expect(lastStep(hall)).toContainText("Step 5 Thread 1 exits");
  for (const [number, key] of ["PageUp", "ArrowLeft", "ArrowUp", "Backspace", "Shift+Space"].entries()) {
    await hall.page.keyboard.press(key);
    await expect(lastStep(hall)).toContainText(`Step ${4 - number} Thread 0`);
  }
});

test("the clicker still steps after the mouse or the editor has been used", async ({ app, page }) => {
  await present(app, EXAMPLE);
  await page.getByRole("radio", { name: "Plain" }).click();
  await expect(page.locator("body")).toBeFocused();
  await page.keyboard.press("ArrowRight");
  await expect(lastStep(app)).toContainText("Step 0");
  await expect(page.getByRole("radio", { name: "Plain" })).toBeChecked();

  await app.editor.click();
  await page.keyboard.press("ArrowLeft");
  await page.keyboard.press("PageDown");
  await expect(lastStep(app)).toContainText("Step 1 Thread 0 forks");
});

test("a clicker's other buttons blank the screen and go full screen", async ({ app, page }) => {
  await present(app, EXAMPLE);
  await page.keyboard.press(".");
  await expect(app.button("Show the lecture again")).toBeVisible();
  await page.keyboard.press("PageDown");
  await expect(app.button("Show the lecture again")).toBeHidden();
  await expect(lastStep(app)).toHaveCount(0);
  await page.keyboard.press("F5");
  await page.waitForFunction(() => document.fullscreenElement !== null);
  await page.keyboard.press("Escape");
  await expect(app.button("Leave")).toBeVisible();
});

test("a link can hide the verdict, which is never in the page until it is revealed", async ({
  app,
  otherProfile,
}) => {
  const [link, hall] = [await prepare(app, "Lecture", true), await otherProfile()];
  await hall.page.addInitScript(() => {
    const watch = () => {
      if (/Proved|obs\(|obligation/.test(document.body?.textContent ?? ""))
        document.body.dataset.told = "yes";
    };
    new MutationObserver(watch).observe(document, { subtree: true, childList: true, characterData: true });
  });
  await hall.page.goto(link);
  await expect(hall.verdict).toHaveText(/^Hidden/);
  await expect(hall.thread(0)).toBeVisible();
  for (let step = 0; step < 3; step++) await hall.page.keyboard.press("PageDown");
  await expect(lastStep(hall)).toContainText("Step 2 Thread 0 goes round");
  await hall.button("View").click();
  await expect(hall.page.getByRole("menuitem")).toHaveText([/None/, /rule/, /Timeline/, /Trace/]);
  await hall.page.keyboard.press("Escape");
  await expect(hall.page.locator("body")).not.toHaveAttribute("data-told");

  await hall.button("Reveal the verdict").click();
  await expect(hall.verdict).toHaveText(/^Proved/);
  await expect(hall.page.locator("body")).toHaveAttribute("data-told");
  // The rest of the stored run has come through both changes of mode.
  await expect(hall.thread(0)).toContainText("1 credit");
  await hall.page.keyboard.press("PageDown");
  await expect(lastStep(hall)).toContainText("Step 4 Thread 0 goes round");
});

test("a link that is made while the verdict is hidden keeps the annotated run and its view", async ({
  app,
  page,
  otherProfile,
}) => {
  await present(app, EXAMPLE);
  await pick(app, "View", "Proof");
  for (const key of ["PageDown", "PageDown", "PageDown", "v"]) await page.keyboard.press(key);
  await expect(lastStep(app)).toContainText("Step 1 Thread 0 forks");
  await pick(app, "More", "Share");
  const field = page.getByRole("dialog").getByRole("textbox");
  await expect(field).toHaveValue(/#bw/);
  const hall = await otherProfile();
  await hall.page.goto(await field.inputValue());
  await hall.button("Reveal the verdict").click();
  await expect(hall.page.getByRole("region", { name: "Derivation" })).toBeVisible();
  await hall.page.keyboard.press("End");
  await expect(hall.thread(1)).toContainText("1 obligation");
});

test("with the verdict hidden, a stored run does not tell how it goes on", async ({ app, page }) => {
  await page.emulateMedia({ reducedMotion: "reduce" });
  await present(app, "fork loop skip; loop skip");
  await app.button("Show the run that never ends").click();
  for (const key of ["Home", "PageDown"]) await page.keyboard.press(key);
  await expect(page.getByRole("main")).toContainText("for ever");
  await page.keyboard.press("v");
  await expect(page.getByRole("main")).not.toContainText(/for ever|cycle/);
  await expect(page.locator(".timeline .tick")).toHaveCount(1);
});

test("no key acts behind the blank screen, R keeps the run, and ↓ leaves a menu alone", async ({
  app,
  page,
}) => {
  await present(app, EXAMPLE);
  const timeline = page.getByRole("slider", { name: "Place in the run" });
  await page.keyboard.press("PageDown");
  for (const key of ["0", "p", "r", "Home"]) {
    await page.keyboard.press("b");
    await page.keyboard.press(key);
    await expect(app.button("Show the lecture again")).toBeHidden();
  }
  await expect(timeline).toHaveAttribute("aria-valuetext", "after 1 of 1 steps");
  await page.keyboard.press("r");
  await expect(timeline).toHaveAttribute("aria-valuetext", "after 0 of 1 steps");
  await app.button("Reset").click();
  await app.button("Restore my run").click();
  await expect(timeline).toHaveAttribute("aria-valuetext", "after 0 of 1 steps");

  await pick(app, "More", "Show the run's options");
  const speed = page.getByRole("combobox", { name: "Speed" });
  await speed.click();
  await page.keyboard.press("Escape");
  await page.keyboard.press("ArrowDown");
  await expect(timeline).toHaveAttribute("aria-valuetext", "after 1 of 1 steps");
  await expect(speed).toHaveValue("2");
});

test("leaving a lecture brings back the verdict and the ordinary type", async ({ app, page }) => {
  const type = () => page.evaluate(() => Number.parseFloat(getComputedStyle(document.body).fontSize));
  await app.open(EXAMPLE);
  const ordinary = await type();
  await present(app, EXAMPLE);
  const large = await type();
  expect(large).toBeGreaterThan(1.4 * ordinary);
  await page.keyboard.press("+");
  expect(await type()).toBeGreaterThan(large);
  await page.keyboard.press("v");
  await expect(app.verdict).toHaveText(/^Hidden/);
  await app.button("Leave").click();
  await expect(app.verdict).toHaveText(/^Proved/);
  expect(await type()).toBe(ordinary);
});

for (const [width, height] of [
  [800, 600],
  [1920, 1080],
] as const) {
  test(`at ${width}×${height} the program, the pool, the memory and a view are all in sight`, async ({
    app,
    page,
  }) => {
    await page.setViewportSize({ width, height });
    await present(app, FLAG);
    for (let step = 0; step < 2; step++) await page.keyboard.press("PageDown");
    const memory = page.getByLabel("Shared memory");
    for (const part of [
      app.editor,
      app.verdict,
      app.thread(0),
      app.thread(1),
      memory,
      page.getByRole("region", { name: "Steps" }),
    ])
      await expect(part).toBeInViewport({ ratio: 0.99 });
    await app.expectAccessible();

    await pick(app, "View", "States");
    await expect(page.getByRole("region", { name: "States", exact: true })).toBeInViewport();
    await expect(page.getByRole("region", { name: "Steps" })).toHaveCount(0);
  });
}

/** Reads the code off a screenshot, as a camera would. */
async function scan(page: Page) {
  const picture = await page.getByRole("img", { name: "QR code" }).screenshot();
  const { pixels, width, height } = await page.evaluate(async (base64) => {
    const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
    const image = await createImageBitmap(new Blob([bytes]));
    const canvas = new OffscreenCanvas(image.width, image.height).getContext("2d");
    canvas?.drawImage(image, 0, 0);
    const { data } = canvas?.getImageData(0, 0, image.width, image.height) ?? { data: [] };
    return { pixels: new Uint8Array(data), width: image.width, height: image.height };
  }, picture.toString("base64"));
  return jsQR(new Uint8ClampedArray(pixels), width, height, { inversionAttempts: "dontInvert" })?.data ?? "";
}

test("the QR code opens the same step, and keeps a hidden verdict hidden", async ({
  app,
  page,
  otherProfile,
}) => {
  await page.emulateMedia({ colorScheme: "dark" });
  await page.setViewportSize({ width: 800, height: 600 });
  await present(app, FLAG);
  for (const key of ["v", "PageDown", "PageDown"]) await page.keyboard.press(key);
  await expect(lastStep(app)).toContainText("Step 1");
  await app.button("QR code").click();
  const [link, phone] = [await scan(page), await otherProfile()];
  await app.expectAccessible();
  await phone.page.setViewportSize({ width: 360, height: 740 });
  await phone.page.goto(link);
  await expect(lastStep(phone)).toContainText("Step 1 Thread 1");
  await expect(phone.verdict).toHaveText(/^Hidden/);
  expect(await phone.page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
});

test("a link that is too long for a QR code is said to be", async ({ app, page }) => {
  const noise = Array.from({ length: 2000 }, (_, index) => Math.floor(Math.abs(Math.sin(index)) * 1e6));
  await app.open(`// ${noise.join(" ")}\nexit`);
  await app.button("Share").click();
  await page.getByRole("radio", { name: "QR code" }).check();
  await expect(page.getByRole("alert")).toContainText("too long for a QR code");
  await expect(page.getByRole("img", { name: "QR code" })).toHaveCount(0);
});

/** Shows HTML as a course page on the site's own origin, where a frame shares all storage with the tab. */
async function openCoursePage({ page, site }: Playground, html: string) {
  const body = `<!doctype html><html lang="en"><title>Week 3</title>${html}</html>`;
  await page.route(`${site}week-3.html`, (route) => route.fulfill({ contentType: "text/html", body }));
  await page.goto(`${site}week-3.html`);
  return page.frameLocator("iframe");
}

test("the embedded view steps and edits without touching the visitor's work, and has a way out", async ({
  app,
  page,
  site,
}) => {
  const snippet = await prepare(app, "Embed");
  await app.button("Close").click();
  await app.write("exit // my own");
  const stored = () => page.evaluate(() => JSON.stringify([localStorage, sessionStorage]));
  await expect.poll(() => page.evaluate(() => JSON.stringify(localStorage))).toContain("my own");

  const frame = await openCoursePage(app, snippet);
  const before = await stored();
  for (let step = 0; step < 4; step++) await frame.getByRole("button", { name: "Step", exact: true }).click();
  await expect(frame.getByRole("region", { name: "The last step" })).toContainText("Step 3 Thread 0");
  await expect(frame.getByRole("button", { name: "Share" })).toHaveCount(0);
  await app.expectAccessible();

  const out = frame.getByRole("link", { name: "Open in busywait" });
  await frame.getByRole("textbox", { name: "Program" }).press("ControlOrMeta+a");
  await page.keyboard.insertText("loop skip");
  await expect(frame.getByRole("status", { name: "Verdict" })).toHaveText(/^Rejected/);
  // Longer than the playground waits before it saves a draft.
  await page.waitForTimeout(800);
  expect(await stored()).toBe(before);

  const [opened] = await Promise.all([page.context().waitForEvent("page"), out.click()]);
  const full = new Playground(opened, site);
  await expect(full.button("Share")).toBeVisible();
  await expect.poll(() => full.text()).toBe("loop skip");
  await page.goto(site);
  await expect.poll(() => app.text()).toBe("exit // my own");
});

test("a frame with a damaged link says so, and shows no other program", async ({ app }) => {
  const snippet = await prepare(app, "Embed");
  const frame = await openCoursePage(app, snippet.replace(/.{8}" title/, '" title'));
  await expect(frame.getByRole("alert")).toContainText("This link");
  await expect(frame.getByText("holds no program")).toBeVisible();
  await expect(frame.getByRole("textbox")).toHaveCount(0);
});
