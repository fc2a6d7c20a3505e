import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { expect, type Playground, test } from "./fixture";
import { Student } from "./student";

const ROOT = resolve(import.meta.dirname, "../..");
const SHEET = join(ROOT, "docs/problem-sheet.txt");

function busywait(cwd: string, ...words: string[]) {
  const command = resolve(ROOT, process.env.CARGO_TARGET_DIR ?? "target", "debug/busywait");
  if (!existsSync(command)) execFileSync("cargo", ["build", "-p", "busywait"], { cwd: ROOT });
  return execFileSync(command, words, { cwd, stdio: ["ignore", "pipe", "pipe"] });
}

const PROVED_FLAG =
  "var flag = false\nsignal secret means flag\nfork owing secret { flag := true }\nawait flag";
const BROKEN_FLAG = "var flag = false\nawait flag // edit\nfork { flag := true } // edit\nassert flag";

async function addExercise(app: Playground, source: string, goal: string) {
  await app.write(source);
  await app.button("File").click();
  await app.page.getByText("Make an exercise…").click();
  const form = app.page.getByRole("region", { name: "Add an exercise" });
  const before = await app.page.getByRole("region", { name: /^Exercise \d/ }).count();
  await form.getByRole("combobox", { name: "Goal" }).selectOption(goal);
  await app.button("Add it").click();
  const added = app.page.getByRole("region", { name: `Exercise ${before + 1}` });
  await expect(added.locator("[aria-busy=false]")).toBeVisible();
  return added;
}

async function handIn(app: Playground, name: string) {
  await app.button("Hand in").click();
  await app.page.getByRole("textbox", { name: "Your name" }).fill(name);
  await app.page.keyboard.press("Enter");
  const link = await app.page.getByRole("textbox", { name: "Link" }).inputValue();
  const file = await new Student(app).save("Save as a file");
  await app.button("Close").click();
  return { link, file };
}

test("a sheet is written, solved elsewhere, handed in and graded twice alike", async ({
  app,
  page,
  site,
  otherProfile,
}, info) => {
  test.slow();
  const lecturer = new Student(app);
  await app.open();
  for (const [source, goal] of [
    ["fork exit; loop skip", "predict"],
    ["fork exit; loop skip", "ghost steps"],
    [PROVED_FLAG, "signals"],
  ] as const) {
    await addExercise(app, source, goal);
    await app.button("Go to the editor").click();
  }
  await addExercise(app, BROKEN_FLAG, "repair");
  await page.getByRole("textbox", { name: "Title of the sheet" }).fill("Übung <b>1</b>");
  await app.expectAccessible();

  await app.button("Try as a student").click();
  await lecturer.choose("Exercise 2");
  await lecturer.move("0+ 0 0/1/0");
  await lecturer.hasSolved();
  await app.button("Back to writing").click();
  const sheetFile = await lecturer.save("Save as text");
  expect(String(sheetFile)).not.toContain("secret");
  await app.button("Get the link").click();
  const sheetLink = await page.getByRole("textbox", { name: "Link" }).inputValue();
  await app.button("Close").click();

  const student = new Student(await otherProfile());
  await student.app.page.goto(sheetLink);
  await expect(student.app.page.getByRole("heading", { name: "Übung <b>1</b>" })).toBeVisible();
  await expect(student.app.page.getByText("0 of 4 done")).toBeVisible();
  await student.choose("Exercise 1");
  await student.predict("terminates");
  await expect(student.answer).toContainText("Recorded.");
  await expect(student.app.verdict).toHaveCount(0);
  await student.app.button("Next").click();
  await student.isAt("Exercise 2");
  await student.move("0+ 0 0/1/0");
  await student.hasSolved();
  await student.app.button("Next").click();
  await student.isAt("Exercise 3");
  await student.edit(["fork", "signal up means flag\nfork owing up"]);
  await student.hasSolved();
  await student.app.button("Next").click();
  await student.isAt("Exercise 4");
  await student.edit(["assert flag", ""]);
  await student.app.button("All exercises").click();
  const first = await handIn(student.app, "=Zoë Núñez");
  await student.choose("Exercise 4");
  await student.app.write("var flag = false\nfork { flag := true }\nawait flag\nassert flag");
  await student.hasSolved();
  await student.app.button("Finish").click();
  const second = await handIn(student.app, "Åsa");

  const files = {
    "sheet.txt": sheetFile,
    "class/Åsa_7_assignsubmission_file/answers.txt": second.file,
    "class/form.csv": `Student;Link\r\nzoe;${first.link}\r\ncut;${first.link.slice(0, -20)}\r\nagain;${second.link}\r\n`,
    "class/.DS_Store": "clutter",
  };
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(info.outputPath(name)), { recursive: true });
    writeFileSync(info.outputPath(name), content);
  }
  await page.getByRole("radio", { name: "Grade" }).check();
  await app.button(/^Use “Übung/).click();
  await lecturer.give("Add a folder…", info.outputPath("class"));
  const rows = page.getByRole("table", { name: "Marks" }).locator("tbody tr");
  await expect(rows).toHaveText([
    /=Zoë Núñez.*3 of 4.*assert flag is missing/,
    /unreadable.*cut short/,
    /Åsa.*4 of 4/,
    /4 of 4.*duplicate/,
  ]);
  await app.expectAccessible();
  const onPage = await lecturer.save("Save as CSV");
  expect(String(onPage)).toBe(
    String(busywait(info.outputPath(), "grade", "sheet.txt", "class", "--base", site)),
  );
  expect(String(onPage)).toContain("\r\n'=Zoë Núñez,3,4,graded,");

  await page.goto((await rows.first().getByRole("link").getAttribute("href")) ?? "");
  await expect(page.getByRole("heading", { name: "Answers by =Zoë Núñez" })).toBeVisible();
  await app.expectAccessible();
  await page.getByRole("region", { name: "Exercise 2" }).getByRole("button").click();
  await expect(app.thread(1)).toContainText("1 obligation");
});

test("an exercise that cannot be solved gets no link", async ({ app, page }) => {
  await app.open();
  const added = await addExercise(app, "loop skip", "outline");
  await expect(added).toContainText("cannot be completed");
  await app.button("Get the link").click();
  await expect(page.getByRole("alert")).toContainText("Exercise 1: This outline cannot be completed");
  await added.getByRole("button", { name: "Remove" }).click();
  await app.button("Undo").click();
  await page.reload();
  await expect(added.getByRole("textbox", { name: "Program" })).toHaveValue("loop skip");
});

test("pasted links and dropped files are graded, on a phone too", async ({ app, page, site }) => {
  await page.setViewportSize({ width: 360, height: 740 });
  await page.goto(String(busywait(ROOT, "link", SHEET, "--base", site)).trim());
  const student = new Student(app);
  await student.choose("A door that closes again");
  await student.predict("diverges");
  await app.button("All exercises").click();
  const { link } = await handIn(app, "<img src=x onerror=alert(1)>");
  await app.button("Hand in").click();
  await app.expectAccessible();
  await page.keyboard.press("Escape");

  await app.button("Teach").click();
  await page.getByRole("radio", { name: "Grade" }).check();
  await student.give("Choose its file…", SHEET);
  await page.getByRole("textbox", { name: "Or paste links" }).fill(`Hello,\nmine is <${link}>.\nThanks`);
  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(["I forgot."], "note.txt"));
    return transfer;
  });
  await page.dispatchEvent("main", "drop", { dataTransfer });
  await expect(page.locator("tbody tr")).toHaveText([/note.txt.*unreadable/, /<img src=x.*1 of 8/]);
  await app.expectAccessible();
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
});

test("a sheet's file opens from the playground, and a broken one names its line", async ({ app, page }) => {
  await app.open();
  const student = new Student(app);
  await app.button("File").click();
  const chooser = page.waitForEvent("filechooser");
  await page.getByText("Open…").click();
  await (await chooser).setFiles(SHEET);
  await expect(page.getByText("0 of 8 done")).toBeVisible();
  await page.reload();
  await expect(page.getByText("0 of 8 done")).toBeVisible();
  await app.button("Lessons").click();
  await expect(app.button("Busy-waiting and termination")).toBeVisible();
  await student.give("Open a sheet…", {
    name: "a.txt",
    buffer: Buffer.from("busywait sheet, format 1\n# A\ngoal: win"),
  });
  await expect(page.getByRole("alert")).toContainText("Line 3: There is no goal win");
});
