// The playground's own views for everyone: axe in both colour schemes, a phone, and the keyboard alone.

import { expect, type Playground, test } from "./fixture";

const PROGRAMS = [
  "fork exit; loop skip",
  "fork { {obs(0)} exit }; loop skip",
  "frok exit",
  "var flag = false\nsignal ready means flag\nfork owing ready { skip }\nawait flag",
];

async function expectUsable(app: Playground) {
  await expect(app.page.locator("[aria-busy=true]")).toHaveCount(0);
  await app.expectAccessible();
  expect(
    await app.page.evaluate(() => document.documentElement.scrollWidth - innerWidth),
  ).toBeLessThanOrEqual(0);
}

for (const [colorScheme, width] of [
  ["light", 1440],
  ["dark", 360],
] as const) {
  test.describe(`${colorScheme}, at ${width} px`, () => {
    test.use({ colorScheme, viewport: { width, height: 800 }, contextOptions: { reducedMotion: "reduce" } });

    test("every kind of verdict passes axe and fits", async ({ app }) => {
      test.slow();
      for (const source of PROGRAMS) {
        await app.open(source);
        await expectUsable(app);
      }
    });

    test("a run from before an edit can still be read", async ({ app, page }) => {
      await app.open("fork exit; loop skip");
      await app.button("Step").click();
      await expect(page.getByRole("region", { name: "The last step" })).toBeVisible();
      await app.write("frok exit");
      await expect(page.getByRole("region", { name: "The run" })).toHaveCSS("filter", "grayscale(1)");
      await expectUsable(app);
    });

    test("every tab, menu and dialog passes axe and fits", async ({ app, page }) => {
      test.slow();
      await app.open();
      for (let step = 0; step < 3; step++) await app.button("Step").click();
      for (const tab of await page.getByRole("tab").all()) {
        await tab.click();
        await expectUsable(app);
      }
      await app.tab("Timeline").click();
      for (const [name, role] of [
        ["File", "menu"],
        ["Examples", "dialog"],
        ["Share", "dialog"],
        ["Help", "dialog"],
      ] as const) {
        await app.button(name).click();
        await expect(page.getByRole(role)).toBeVisible();
        await expectUsable(app);
        await page.keyboard.press("Escape");
      }
    });
  });
}

test.describe("on a phone", () => {
  test.use({ viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true });

  test("every button and tab is 44 px high", async ({ app, page }) => {
    for (const source of PROGRAMS) {
      await app.open(source);
      const small = await page
        .locator(".button:visible, [role=tab], .segmented label")
        .evaluateAll((all) =>
          all.filter((one) => one.getBoundingClientRect().height < 44).map((one) => one.textContent),
        );
      expect(small).toEqual([]);
    }
  });
});

test("the keyboard alone opens an example, edits it, steps it and shares it", async ({ app, page }) => {
  const { keyboard } = page;
  async function tabTo(target: ReturnType<Playground["button"]>, key = "Tab") {
    for (let presses = 0; presses < 60; presses++) {
      if (await target.evaluate((element) => element === document.activeElement)) return;
      await keyboard.press(key);
    }
    throw new Error(`${key} never reached ${target}`);
  }

  await app.open("exit");
  await tabTo(app.button("Examples"));
  await keyboard.press("Enter");
  await expect(page.getByRole("searchbox")).toBeFocused();
  await keyboard.type("waiting alone");
  await keyboard.press("Enter");
  await expect(app.verdict).toHaveText(/^Rejected/);

  await tabTo(app.editor);
  await keyboard.type("fork exit; ");
  await expect(app.verdict).toHaveText(/^Proved/);
  await keyboard.press("Escape");
  await tabTo(app.button("Step"));
  for (let step = 0; step < 3; step++) await keyboard.press("Enter");
  await expect(app.thread(1)).toBeVisible();

  // The way back leads through the editor, which must neither trap the focus nor change.
  const text = await app.text();
  await tabTo(app.button("Share"), "Shift+Tab");
  expect(await app.text()).toBe(text);
  await keyboard.press("Enter");
  await expect(page.getByRole("textbox", { name: "Link" })).toHaveValue(/#bw/);
  await keyboard.press("Escape");
  await expect(app.button("Share")).toBeFocused();
});
