import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, type Playground, test } from "./fixture";
import { Student } from "./student";

const ROOT = join(import.meta.dirname, "../..");
const LAB = join(ROOT, "docs/lab-sheet.txt");

/** The programs in a file of answers to the lab. */
function programs(name: string) {
  const text = readFileSync(join(ROOT, `crates/core/tests/classroom/lab/${name}.txt`), "utf8");
  return [...text.matchAll(/```bw\n(.*?)\n```/gs)].map(([, program = ""]) => program);
}

const [PETERSON = ""] = programs("right");
const [PRIORITY = ""] = programs("nearly");

async function atFirstLab(app: Playground) {
  await app.open();
  await app.button("Lessons").click();
  const student = new Student(app);
  await student.give("Open a sheet…", LAB);
  await expect(app.page.getByRole("heading", { name: "Lab: write the lock" })).toBeVisible();
  await app.button("Start").click();
  await expect(app.page.getByText("Press Check to run them.")).toBeVisible();
  return student;
}

test("a lock that starves gets part of the points, and its run to play", async ({ app, page }) => {
  const student = await atFirstLab(app);
  const [tests, problems] = [
    page.getByRole("region", { name: "Tests" }),
    page.getByRole("list", { name: "Problems" }),
  ];
  await expect(problems).toHaveCount(0);
  await app.write(
    "var held = false\nproc enter(me) { atomic { await !held; held := true } }\nproc leave(me) {}",
  );
  await student.check("forbidden");
  await expect(problems).toContainText("Line 2 This exercise does not allow atomic");

  await app.write(PRIORITY);
  await student.check("It passes 2 of 3 tests.");
  await expect(tests).toContainText("3 of 5 points");
  await expect(tests.getByRole("listitem", { name: "No starvation" })).toContainText("P[1] is trying");
  await app.expectAccessible();

  await app.button("Show the run that fails No starvation").click();
  await expect.poll(() => app.text()).toContain("// The test");
  await expect(page.getByRole("region", { name: "The run" })).toContainText("P[1]");
  await app.write("lost");
  await app.button("Back to my code").click();
  await expect.poll(() => app.text()).toBe(PRIORITY);

  await app.button("Show the run that fails No starvation").click();
  await expect.poll(() => app.text()).toContain("// The test");
  await page.reload();
  await expect.poll(() => app.text()).toBe(PRIORITY);
  await app.button("Start again").click();
  await expect.poll(() => app.text()).not.toContain("wants");
  await app.button("Undo").click();
  await expect.poll(() => app.text()).toBe(PRIORITY);
  await app.button("All exercises").click();
  await app.button("Hand in").click();
  await page.getByRole("textbox", { name: "Your name" }).fill("Ada");
  await page.keyboard.press("Enter");
  const link = await page.getByRole("textbox", { name: "Link" }).inputValue();
  await app.button("Close").click();

  await app.button("Teach").click();
  await page.getByRole("radio", { name: "Grade" }).click();
  await student.give("Choose its file…", LAB);
  await page.getByRole("textbox", { name: /links/i }).fill(link);
  await expect(page.getByRole("row", { name: /Ada/ })).toContainText("3 of 23");
});

test("a student's own threads can be stepped, and the tests leave them out", async ({ app, page }) => {
  const student = await atFirstLab(app);
  await app.write(`${PETERSON}\nthread mine { enter(0); assert false }`);
  await student.hasSolved();
  await expect(page.getByRole("region", { name: "Tests" })).toContainText("5 of 5 points");
  await expect(page.getByRole("region", { name: "The run" })).toContainText("mine");
});

test("a lecturer makes a lab from a solution, which is not in the sheet", async ({ app, page }) => {
  await app.open(
    `${PETERSON}\nthread P[me in 0..1] { loop { noncritical; enter(me); critical; leave(me) } }`,
  );
  await app.fromFileMenu("Make an exercise…");
  const adding = page.getByRole("region", { name: "Add an exercise" });
  await adding.getByRole("combobox", { name: "Goal" }).selectOption("implement");
  await app.button("Add it").click();
  const model = page.getByRole("status", { name: "The model solution" });
  await expect(model).toContainText("It is right");

  await app.button("Add a test").click();
  const program = page
    .getByRole("group", { name: "Test 2" })
    .getByRole("textbox", { name: /^Its constants/ });
  await program.fill(`memory tso\n${await program.inputValue()}`);
  await expect(model).toContainText("“Test 2”: After");
  await page.getByRole("textbox", { name: "Students may not use" }).fill("atomik");
  await expect(page.getByText("Did you mean atomic?")).toBeVisible();
  await page.getByRole("textbox", { name: "Students may not use" }).fill("atomic");
  await app.expectAccessible();

  const file = String(await new Student(app).save("Save as text"));
  expect(file).toMatch(/^busywait sheet, format 2\n.*forbid: atomic\n.*### Test 2\n/s);
  expect(file).not.toContain("wants");
  await page.reload();
  await expect(page.getByRole("textbox", { name: /^Your solution/ })).toHaveValue(/wants/);

  await page
    .getByRole("region", { name: "Exercise 1" })
    .getByRole("combobox", { name: "Goal" })
    .selectOption("predict");
  await page.getByRole("textbox", { name: "Program" }).fill("thread P[i in 0..1] { critical }");
  await page.getByRole("textbox", { name: /^The one property/ }).fill("mutual exclusion");
  await expect(page.getByText("The answer that counts as right is fails.")).toBeVisible();
});
