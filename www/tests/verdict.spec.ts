import { expect, test } from "./fixture";
import { LONG_SEARCH } from "./programs";

const FLAG = "var flag = false\nfork { flag := true }\nawait flag";
const SIGNALLED = "var flag = false\nsignal ready means flag\nfork owing ready { flag := true }\nawait flag";

test("the page opens on the paper's example, proved", async ({ app }) => {
  await app.open();
  expect((await app.text()).replace(/\s+/g, " ")).toBe("fork exit; loop skip");
  await expect(app.verdict).toHaveText(/^Proved: terminates under every fair scheduler/);
});

test("each kind of program gets its own result", async ({ app }) => {
  await app.open();
  for (const [source, result] of [
    ["loop skip", /^Rejected: the program is wrong/],
    ["fork { {obs(0)} exit }; loop skip", /^Rejected: the program is fine/],
    ["{obs(0) * credit} loop skip {false}", /^Conditional/],
    ["fork exit; lop skip", /^Invalid/],
    [FLAG, /^Terminates/],
    [SIGNALLED, /^Proved.*no fault/],
    [`${SIGNALLED}\nassert !flag`, /^Faults: the assertion at line 5 fails/],
    ["var flag = false\nawait flag", /^Diverges/],
    ["loop { progress }", /^Live/],
  ] as const) {
    await app.write(source);
    await expect(app.verdict).toHaveText(result);
  }
});

test("a verdict is never shown for another text", async ({ app, page }) => {
  await app.open("fork exit; loop skip");
  await page.evaluate(() => {
    const stale: string[] = [];
    Object.assign(window, { stale });
    const watch = () => {
      const text = document.querySelector(".cm-content")?.textContent ?? "";
      const verdict = document.querySelector("[aria-label=Verdict]")?.textContent ?? "";
      if (verdict.startsWith("Proved") && !text.includes("exit")) stale.push(text);
      requestAnimationFrame(watch);
    };
    watch();
  });
  for (let round = 0; round < 5; round++) {
    await app.write("fork exit; loop skip");
    await expect(app.verdict).toHaveText(/^Proved/);
    await app.write("fork skip; loop skip");
    await expect(app.verdict).toHaveText(/^Rejected/);
  }
  expect(await page.evaluate("stale")).toEqual([]);
});

test("a wrong program offers the fair run that goes on for ever", async ({ app, page }) => {
  await app.open("fork { loop skip }; loop skip");
  await app.button("Show the run that never ends").click();
  await expect(app.thread(1)).toBeVisible();
  await expect(page.locator(".run-column")).toContainText(/fair/i);
});

test("a program with no signals is offered one", async ({ app }) => {
  await app.open(FLAG);
  await app
    .button(/signal .*|.* signal/)
    .first()
    .click();
  await expect(app.editor).toContainText("means flag");
});

test("a long search shows progress, leaves the page usable and can be cancelled", async ({ app, page }) => {
  await app.open();
  await app.write(LONG_SEARCH);
  await expect(page.getByText(/^[\d,]+ states$/)).toBeVisible();
  await app.button("Step").click();
  await expect(app.button("Back")).toBeEnabled();
  await app.button("Cancel").click();
  await expect(app.verdict).toHaveText(/cancelled/);
  await expect(app.button("Check again")).toBeFocused();
  expect(await app.text()).toBe(LONG_SEARCH);

  await app.button("Check again").click();
  await expect(app.verdict).toHaveAttribute("aria-busy", "true");
  await app.write("exit");
  await expect(app.verdict).toHaveText(/^Proved/);
});

test("the search's answer is shown while the check is still running", async ({ app, page }) => {
  // Holds back every call that checks a proof, however fast that check would be.
  await page.addInitScript(() => {
    const post = Worker.prototype.postMessage;
    const held: (() => void)[] = [];
    Worker.prototype.postMessage = function (request) {
      const send = () => post.call(this, request);
      if (request.name === "verdict" && request.arguments[1] && !("released" in window)) held.push(send);
      else send();
    };
    addEventListener("release", () => {
      Object.assign(window, { released: true });
      for (const send of held) send();
    });
  });
  await app.open("var n: 0..1000 = 0\nfor i in 1..1000 { fork { n++ } }\nawait n == 1000");
  await expect(app.verdict).toHaveText(/^Terminates/);

  await app.write(SIGNALLED);
  await expect(app.verdict).toHaveText(/^Terminates.*The proof is still being checked/);
  await app.button("Cancel").click();
  await expect(app.verdict).toHaveText(/^Terminates.*You cancelled the check/);
  await app.button("Check again").click();
  await expect(app.verdict).toHaveText(/still being checked/);
  await page.evaluate(() => dispatchEvent(new Event("release")));
  await expect(app.verdict).toHaveText(/^Proved/);
});

test("the page survives a crash of the module with its text intact", async ({ app, page }) => {
  // Only the complete module proves this. A trap in a smaller one is no crash.
  await app.open("const N: 1.. = 1\nvar x = 0\nx := 1");
  await expect(app.verdict).toContainText("for every N");
  await app.write(FLAG);
  await expect(app.verdict).toHaveText(/^Terminates/);
  // The module reads the clock in the middle of a search, so this unwinds it as a trap would.
  for (const worker of page.workers()) {
    await worker.evaluate(() => {
      performance.now = () => {
        throw new WebAssembly.RuntimeError("unreachable");
      };
    });
  }
  await app.write(SIGNALLED);
  await expect(app.verdict).toHaveText(/^Unknown: the checker stopped/);
  expect(await app.text()).toBe(SIGNALLED);
  await app.button("Check again").click();
  await expect(app.verdict).toHaveText(/^Proved/);
});
