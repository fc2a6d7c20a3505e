import { expect, Playground, test } from "./fixture";
import { Student } from "./student";

async function atLessons(app: Playground) {
  await app.open();
  await app.button("Lessons").click();
  return new Student(app);
}

/** What the last hints of each lesson say to do. */
const SOLUTIONS: Record<string, (student: Student) => Promise<void>> = {
  "What is a scheduler?": (student) => student.move("0 0 1"),
  "An unfair scheduler": (student) => student.move("0 0 0"),
  "Fair, and still for ever": (student) => student.move("0 0 0 0 1 2 0 1"),
  "Will it end?": async (student) => {
    await student.predict("terminates");
    await student.check("Solved");
  },
  "Obligations and credits": (student) => student.move("0+ 0 0/1/0"),
  "The rules for exit and loop": (student) => student.edit(["loop skip", "{false}\nloop skip\n{false}"]),
  "View shifts": (student) => student.edit(["loop skip", "{obs(0) * credit}\nloop skip\n{false}"]),
  "The rules for fork and frame": (student) =>
    student.edit(
      ["fork", "{obs(1) * credit}\nfork"],
      ["  exit", "  {obs(1)} exit {false} {obs(0)}"],
      ["loop skip", "{obs(0) * credit}\nloop skip\n{false}"],
    ),
  "Why the logic is sound": (student) => student.move("0+ 0 0/1/0 1+ 1 1/2/0"),
  "A race": (student) => student.move("0 0 1 2 1 2 1 2 1"),
  "Fix the lock": (student) =>
    student.edit(["await !locked", "await cas(locked, false, true)"], ["locked := true", ""]),
  Signals: (student) => student.edit(["\nfork", "signal ready means flag\nfork owing ready"]),
  Levels: (student) =>
    student.edit(["thanked level 0", "thanked level 2"], ["replied level 0", "replied level 1"]),
  Starvation: (student) => student.move("0 1 0 1 1"),
  "A server that keeps answering": (student) =>
    student.edit(["request := false", "reply := true"], ["reply := true ", "request := false"]),
  "Prove the ticket lock": (student) =>
    student.edit(["\nfor", "signal served[t in 0..N-1] level t means next <= t || t < owner\nfor"]),
};

test("a student gets from the first lesson to the last", async ({ app, page }) => {
  test.slow();
  const student = await atLessons(app);
  await app.button("Start").click();
  for (const [title, solve] of Object.entries(SOLUTIONS)) {
    await student.isAt(title);
    await student.check("Not yet.");
    await solve(student);
    await student.hasSolved();
    await expect(page.getByRole("region", { name: "What to take away" })).toBeVisible();
    await app.button(/^(Next|Finish)$/).click();
  }
  await expect(page.getByText("16 of 16 done")).toBeVisible();
});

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
  await SOLUTIONS["The rules for fork and frame"]?.(student);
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
  await expect(other.app.page.getByText("1 of 16 done")).toBeVisible();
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
  await expect(two.app.page.getByText("1 of 16 done")).toBeVisible();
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
  await expect(page.getByText("1 of 16 done")).toBeVisible();
  expect(await page.evaluate(() => JSON.stringify(localStorage))).toContain("lost");
});

test("on a phone, by keyboard alone, the goal stays on the screen", async ({ app, page }) => {
  await page.setViewportSize({ width: 360, height: 740 });
  const student = await atLessons(app);
  await expect(page.getByRole("heading", { name: "Lessons" })).toBeFocused();
  await app.expectAccessible();
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await student.isAt("What is a scheduler?");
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
  const lesson = page.getByRole("heading", { name: "What is a scheduler?" });
  await app.open("fork exit");
  await app.button("Lessons").click();
  await app.button("Start").click();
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
