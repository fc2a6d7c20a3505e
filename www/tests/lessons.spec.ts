import { readdir, readFile } from "node:fs/promises";
import type { Locator } from "@playwright/test";
import { lookUp } from "../src/ui/glossary";
import { expect, Playground, test } from "./fixture";
import { Student } from "./student";

async function atLessons(app: Playground) {
  await app.open();
  await app.button("Lessons").click();
  return new Student(app);
}

const track = (app: Playground, name: string) => app.page.getByRole("region", { name, exact: true });

const proveFork = (student: Student) =>
  student.edit(
    ["fork", "{obs(1) * credit}\nfork"],
    ["  exit", "  {obs(1)} exit {false} {obs(0)}"],
    ["loop skip", "{obs(0) * credit}\nloop skip\n{false}"],
  );

/** A lesson of each kind, with what its last hints say to do. The core's tests solve all the lessons. */
const SOLUTIONS: Record<string, (student: Student) => Promise<void>> = {
  "Threads and steps": (student) => student.move("0 0 1"),
  Fences: (student) => student.edit(["// edit\n    await", "fence\n    await"]),
  "Obligations and credits": (student) => student.move("0+ 0 0/1/0"),
  "How to read a proof": async (student) => {
    await student.predict("proved");
    await student.check("Solved");
  },
  "A wait that never ends": (student) => student.move("0 1 1 1 0"),
  "Every number of threads": (student) =>
    student.edit(["\nfor", "signal s[t in 1..N] level t means t < turn\nfor"], ["fork", "fork owing s[i]"]),
};

test("a student solves lessons of each kind, and each track counts its own", async ({ app, page }) => {
  const student = await atLessons(app);
  for (const [title, solve] of Object.entries(SOLUTIONS)) {
    await student.choose(title);
    await student.check("Not yet.");
    await solve(student);
    await student.hasSolved();
    await expect(page.getByRole("region", { name: "What to take away" })).toBeInViewport({ ratio: 1 });
    await app.button("All lessons").click();
  }
  for (const name of ["Concurrency", "The paper", "Proving locks"])
    await expect(track(app, name)).toContainText(/2 of \d+ done/);
  await track(app, "Proving locks").getByRole("button", { name: "Continue" }).click();
  await student.isAt("Why prove it?");
  await expect(page.getByRole("navigation", { name: "Exercises" })).toContainText("Proving locks, 2 of");
});

test("Next stays within a track, and its last lesson leads to the list", async ({ app, page }) => {
  const student = await atLessons(app);
  await student.choose("The rules for fork and frame");
  await proveFork(student);
  await app.button("Next").click();
  await student.isAt("Why the logic is sound");
  await app.button("Skip").click();
  await expect(page.getByRole("heading", { name: "Write a program and its proof" })).toBeVisible();
  await expect(app.button("Skip")).toHaveCount(0);
  const waits = "{obs(0) * credit} loop skip {false} {obs(0)}";
  const exits = "fork { {obs(2)} exit {false} {obs(0)} }";
  await app.write(`{obs(0)} {obs(2) * credit(2)} ${exits} {obs(0) * credit(2)} fork { ${waits} } ${waits}`);
  await app.button("Finish").click();
  await expect(page.getByRole("heading", { name: "Lessons" })).toBeVisible();
});

test("the Coq lesson leads to the button that it names", async ({ app }) => {
  const student = await atLessons(app);
  await student.choose("Let Coq check it");
  await student.edit(["\nfor", "signal a means !inner\nsignal b level 1 means !outer\nfor"]);
  await student.hasSolved();
  await app.tab("Proof").click();
  expect(String(await student.save("Save for Coq"))).toContain("Theorem");
});

test("the glossary has every term that a lesson marks", async () => {
  const folder = new URL("../../lessons/", import.meta.url);
  const files = (await readdir(folder, { recursive: true })).filter((name) => name.endsWith(".txt"));
  const texts = await Promise.all(files.map((name) => readFile(new URL(name, folder), "utf8")));
  const terms = [...texts.join().matchAll(/\[\[(?:[^\]|]+\|)?([^\]]+)\]\]/g)].map(([, term = ""]) => term);
  expect(terms).toContain("thread");
  expect(terms.filter((term) => !lookUp(term))).toEqual([]);
});

test("a progress file of the first release is imported whole", async ({ app, page }) => {
  const student = await atLessons(app);
  await student.give("Import progress", "../crates/core/tests/classroom/frozen/progress-1.txt");
  await expect(page.getByText("16 answers imported.", { exact: true })).toBeVisible();
  await expect(page.getByRole("button", { name: /Solved$/ })).toHaveCount(16);
});

for (const [width, height] of [
  [1440, 900],
  [800, 600],
  [360, 740],
] as const) {
  test(`at ${width} px, the goal hides neither the end of a long lesson nor its hints`, async ({
    app,
    page,
  }) => {
    await page.setViewportSize({ width, height });
    const student = await atLessons(app);
    const isUncovered = (part: Locator) =>
      part.evaluate((element) => {
        const { left, top, bottom } = element.getBoundingClientRect();
        return [top + 2, bottom - 2].every((y) => element.contains(document.elementFromPoint(left + 8, y)));
      });
    for (const title of ["A server that keeps answering", "Levels"]) {
      await student.choose(title);
      const [lastLine, hint] = [page.locator(".cm-line").last(), app.button(/^Show hint/)];
      // A wide window needs no scrolling. In the others, one turn of the wheel over the text shows the rest.
      if (width < 1440) {
        await page.getByRole("heading", { name: title }).hover();
        await page.mouse.wheel(0, ((await lastLine.boundingBox())?.y ?? 0) - 100);
      }
      await expect.poll(() => isUncovered(lastLine)).toBe(true);
      await expect.poll(() => isUncovered(hint)).toBe(true);
      for (const number of [1, 2, 3]) {
        await hint.click();
        await expect.poll(() => isUncovered(page.locator(".hints p").nth(number - 1))).toBe(true);
      }
      await app.button("All lessons").click();
    }
  });
}

test("the aids are off until the goal is met, and the playground is as it was", async ({ app, page }) => {
  await app.open("loop skip");
  await app.button("Lessons").click();
  const student = new Student(app);
  await student.choose("The rules for fork and frame");
  await student.check("not a strict proof");
  const problems = page.getByRole("list", { name: "Problems" });
  await expect(problems.getByRole("button", { name: /^(Write|Add|Change|Insert|Complete)/ })).toHaveCount(0);
  for (const aid of [
    app.verdict,
    app.tab("Proof"),
    app.tab("States"),
    page.locator(".inferred"),
    app.button("Outline"),
  ]) {
    await expect(aid).toHaveCount(0);
  }
  await proveFork(student);
  await expect(app.tab("Proof")).toBeVisible();

  await app.button("All lessons").click();
  await student.choose("An unfair scheduler");
  await expect(page.getByRole("combobox", { name: "Scheduler" })).toHaveCount(0);
  await app.write("exit");
  expect(await app.text()).toBe("fork exit;\nloop skip");
  await app.button("Playground").click();
  await expect(app.verdict).toContainText(/^(Diverges|Rejected)/);
  expect(await app.text()).toBe("loop skip");
});

test("the step that goes wrong is in sight, with those before it", async ({ app, page }) => {
  await page.setViewportSize({ width: 1440, height: 900 });
  const student = await atLessons(app);
  await student.choose("Monitors");
  await student.check("The program faults.");
  await app.button("Show the run").click();
  const row = page.locator(".trace .present");
  await expect(row).toContainText("breaks invariant");
  await expect(row).toBeInViewport({ ratio: 0.95 });
  await expect(app.button("Go to step 10")).toBeInViewport();
});

test("a mistake is underlined, and the advice fits the exercise", async ({ app, page }) => {
  const student = await atLessons(app);
  const problems = page.getByRole("list", { name: "Problems" });
  await student.choose("Peterson's lock");
  await student.edit(["!wants[1 - me]", "!wants[other]"]);
  await expect(problems).toContainText("Use the shared variables that the exercise has");
  await expect(problems.getByRole("button", { name: /^Declare/ })).toHaveCount(0);

  await app.button("All lessons").click();
  await student.choose("An outline of your own");
  await student.check("See line 11.");
  await expect(page.locator(".underline-error")).toHaveCount(2);
  await expect(problems).toContainText("And 1 more");
  await student.edit(["  await", "  {obs(served[ticket])}\n  await"]);
  await expect(page.locator(".underline-error")).toHaveCount(0);
});

test("a solved lesson shows no error, no notation that comes later, and no button that spoils it", async ({
  app,
  page,
}) => {
  const student = await atLessons(app);
  const verdict = page.getByText("The playground's verdict on this program");
  await student.choose("Write a mailbox");
  await app.write(`var box = 0; semaphore space = 1; semaphore filled = 0
    proc put(value) { wait(space); box := value; signal(filled) }
    proc take() { wait(filled); let got = box; signal(space); return got }`);
  await student.hasSolved();
  await expect(verdict).toHaveCount(0);
  await expect(page.locator(".line-error")).toHaveCount(0);

  await app.button("All lessons").click();
  await student.choose("Monitors");
  await student.edit(["if items", "while items"]);
  await verdict.click();
  await expect(app.verdict).toContainText("Terminates");
  await expect(page.locator(".verdict-offers button")).toHaveCount(0);

  await app.button("All lessons").click();
  await student.choose("Signals");
  await student.edit(["\nfork", "signal s means flag\nfork owing s"]);
  await app.tab("Proof").click();
  await expect(page.getByRole("tabpanel")).toContainText("obs(s)");
  await expect(page.locator(".inferred, .claim")).toHaveCount(0);
});

test("where the student is the scheduler, nothing plays the run for them", async ({ app }) => {
  const student = await atLessons(app);
  await student.choose("Obligations and credits");
  await student.move("0+ 0");
  await expect(app.button("Show the rule")).toBeVisible();
  await expect(app.button("Play")).toHaveCount(0);
  await student.move("0/1/0");
  await expect(app.button("Play")).toBeVisible();
});

test("hints come one at a time, and a cheap way out gets its reason", async ({ app, page }) => {
  const student = await atLessons(app);
  await student.choose("Fix the lock");
  await app.button("Show hint 1 of 3").click();
  await expect(page.getByText("Hint 1.")).toBeVisible();
  await expect(page.getByText("Hint 2.")).toHaveCount(0);
  await student.check("The program faults.");
  await app.button("Show the run").click();
  await expect(page.getByText("faulted", { exact: true })).toBeVisible();
  await student.edit(["await !locked", "exit"]);
  await student.check("avoids the problem");
  await expect(page.getByRole("list", { name: "Problems" })).toContainText("may not run exit");
});

test("progress survives a reload, and goes to another profile in a file", async ({
  app,
  page,
  otherProfile,
}) => {
  const student = await atLessons(app);
  await student.choose("What is a scheduler?");
  await student.move("0 0 1");
  await student.hasSolved();
  await app.button("Start again").click();
  await app.button("All lessons").click();
  await student.choose("Signals");
  await student.edit(["await flag", "await flag // so far"]);
  await page.reload();
  await student.isAt("Signals");
  expect(await app.text()).toContain("// so far");
  await app.button("All lessons").click();
  const buffer = await student.save("Export progress");

  const other = await atLessons(await otherProfile());
  await other.give("Import progress", { name: "progress.txt", buffer });
  await expect(other.app.page.getByText("2 answers imported")).toBeVisible();
  await expect(track(other.app, "The paper")).toContainText(/1 of \d+ done/);
  await other.choose("Signals");
  expect(await other.app.text()).toContain("// so far");
  await other.app.button("All lessons").click();
  await other.give("Import progress", { name: "notes.txt", buffer: Buffer.from("hello") });
  await expect(other.app.page.getByRole("alert")).toContainText("This is not a student's answers");
});

test("two tabs keep each other's work", async ({ app, context, site }) => {
  const [one, two] = [await atLessons(app), await atLessons(new Playground(await context.newPage(), site))];
  await one.choose("What is a scheduler?");
  await two.choose("Signals");
  await one.move("0 0 1");
  await one.hasSolved();
  await two.edit(["await flag", "await flag // two"]);
  await app.button("All lessons").click();
  await one.choose("Signals");
  await one.edit(["// two", "// two, one"]);
  await expect.poll(() => two.app.text()).toContain("// two, one");
  await two.app.button("All lessons").click();
  await expect(track(two.app, "The paper")).toContainText(/1 of \d+ done/);
});

test("a link that is opened in a lesson does not become its answer", async ({ app, page }) => {
  const student = await atLessons(app);
  await student.choose("Signals");
  await page.evaluate(() => (location.hash = "code=exit"));
  await expect(app.verdict).toContainText("Proved");
  await app.button("Lessons").click();
  await student.isAt("Signals");
  expect(await app.text()).toContain("await flag");
});

test("with storage off the lessons work, and offer a file", async ({ app, page }) => {
  await page.addInitScript(() => {
    Storage.prototype.setItem = () => {
      throw new DOMException("full", "QuotaExceededError");
    };
  });
  const student = await atLessons(app);
  await student.choose("What is a scheduler?");
  await student.move("0 0 1");
  await student.hasSolved();
  expect(String(await student.save("Save it as a file"))).toContain("moves: 0 0 1");
});

test("stored progress of version 1 is read, and a damaged record is set aside", async ({ app, page }) => {
  const student = await atLessons(app);
  await student.choose("Signals");
  await app.button("Show hint 1 of 3").click();
  await app.button("All lessons").click();
  await page.evaluate(() => {
    const [key = ""] = Object.keys(localStorage).filter((name) => name.includes("progress"));
    localStorage.setItem(key, '{"version":1,"hints":0,"draft":{"moves":"lost"}}');
    const run = '{"moves":[{"thread":0},{"thread":0},{"thread":1}]}';
    localStorage.setItem(
      "busywait.progress.6af0bc5b.Lessons",
      `{"version":1,"hints":1,"draft":${run},"solution":${run}}`,
    );
  });
  await page.reload();
  await expect(page.getByRole("alert")).toContainText("damaged");
  await expect(track(app, "The paper")).toContainText(/1 of \d+ done/);
  expect(await page.evaluate(() => JSON.stringify(localStorage))).toContain("lost");
});

test("on a phone, by keyboard alone, the goal stays on the screen", async ({ app, page }) => {
  await page.setViewportSize({ width: 360, height: 740 });
  const student = await atLessons(app);
  await expect(page.getByRole("heading", { name: "Lessons" })).toBeFocused();
  await app.expectAccessible();
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await student.isAt("Threads and steps");
  const goal = page.getByRole("region", { name: "Goal" });
  await expect(goal).toBeInViewport({ ratio: 1 });
  await app.expectAccessible();
  for (const key of "001") await page.keyboard.press(key);
  await student.hasSolved();
  await page.mouse.wheel(0, 400);
  await expect(goal).toBeInViewport({ ratio: 1 });
  await app.expectAccessible();
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
});

test("the browser's Back and Forward move between a lesson, the list and the playground", async ({
  app,
  page,
}) => {
  const lesson = page.getByRole("heading", { name: "Threads and steps" });
  await app.open("fork exit");
  await app.button("Lessons").click();
  await app.button("Start").first().click();
  await expect(lesson).toBeVisible();
  await page.goBack();
  await expect(page.getByRole("heading", { name: "Lessons" })).toBeVisible();
  await page.goBack();
  await expect.poll(() => app.text()).toBe("fork exit");
  await page.goForward();
  await page.goForward();
  await expect(lesson).toBeVisible();
  await app.button("Lessons").click();
  await expect(page.getByRole("heading", { name: "Lessons" })).toBeVisible();
});
