import { join } from "node:path";
import { expect, type Playground, test } from "./fixture";
import { Student } from "./student";

const SENT = join(import.meta.dirname, "../../crates/core/tests/classroom/sent");
const WAIT = "fork exit; loop skip";
const DOOR = "var open = false\nawait open // edit\nfork { open := true } // edit\nassert open";
const FIXED_DOOR = "var open = false\nfork { open := true }\nawait open\nassert open";

const program = (source: string) => `\`\`\`\n${source}\n\`\`\`\n`;
const file = (text: string) => ({ name: "file.txt", buffer: Buffer.from(text) });
const WEEK = `busywait sheet, format 1\n# Week 1\nDo this:\n- read\n- think
## Guess\ngoal: predict\n${program(WAIT)}## Door\ngoal: repair\n${program(DOOR)}`;
const OTHER_WEEK = `busywait sheet, format 1\n# Week 1\n## Guess\ngoal: predict\n${program("loop skip")}`;
const answers = (body: string) => `busywait answers, format 1\n# Week 1\n${body}`;

async function openSheet(app: Playground, text: string) {
  if (!app.page.url().startsWith("http")) await app.open();
  await app.button("Lessons").click();
  const student = new Student(app);
  await student.give("Open a sheet…", file(text));
  await expect(app.button("Hand in")).toBeVisible();
  return student;
}

async function solveWeek(app: Playground) {
  const student = await openSheet(app, WEEK);
  await student.choose("Guess");
  await student.predict("terminates");
  await app.button("Next").click();
  await student.isAt("Door");
  await app.write(FIXED_DOOR);
  await student.hasSolved();
  await app.button("Finish").click();
  return student;
}

const listed = (app: Playground) =>
  app.page.getByRole("region", { name: "Problem sheets" }).getByRole("button");

test("a corrected sheet keeps the answers, and another “Week 1” is kept beside it", async ({ app, page }) => {
  await solveWeek(app);
  await expect(page.locator(".text-list li")).toHaveText(["read", "think"]);
  await openSheet(app, OTHER_WEEK);
  await expect(page.getByText("0 of 1 done")).toBeVisible();
  const corrected = WEEK.replace("# Week", "# Weak")
    .replace(WAIT, `${WAIT} // waits`)
    .replace("## Door", "## Gate");
  await openSheet(app, corrected);
  await expect(page.getByText("2 of 2 done")).toBeVisible();
  const student = await openSheet(app, corrected.replace("assert open", "assert open\nskip\nexit"));
  await expect(page.getByText("1 of 2 done")).toBeVisible();
  await student.choose("Gate");
  expect(await app.text()).toBe(FIXED_DOOR);
  await app.button("Lessons").click();
  await expect(listed(app)).toHaveText(["Weak 1", "Week 1", "Open a sheet…"]);
});

test("what the first release stored opens, also for a sheet that it overwrote", async ({ app, page }) => {
  await app.open();
  await page.evaluate((other) => {
    localStorage.setItem(
      "busywait.sheet.Week 1",
      JSON.stringify({ version: 1, title: "Week 1", file: other }),
    );
    for (const key of ["4395d917", "a6704a00"])
      localStorage.setItem(
        `busywait.progress.${key}.Week 1`,
        '{"version":1,"hints":0,"draft":{"prediction":"diverges"}}',
      );
  }, OTHER_WEEK);
  await openSheet(app, WEEK);
  await expect(page.getByText("1 of 2 done")).toBeVisible();
  await app.button("Lessons").click();
  await expect(listed(app)).toHaveText(["Week 1", "Week 1 (2)", "Open a sheet…"]);
  await app.button("Week 1").click();
  await expect(page.getByText("1 of 1 done")).toBeVisible();
});

test("an import keeps both answers, and a changed answer is not called solved", async ({ app, page }) => {
  const student = await solveWeek(app);
  const imported = file(
    answers(`## Guess\nprediction: diverges\n## Door\n${program("exit")}## Extra\nmoves: 0`),
  );
  await student.give("Import progress", imported);
  await expect(page.getByRole("alert")).toContainText(/different answer for “Guess” and “Door”.*“Extra”/);
  await student.choose("Door");
  await student.hasSolved();
  await app.button("Switch to my other answer").click();
  await expect.poll(() => app.text()).toBe("exit");
  await expect(student.answer).toContainText("Changed.");
  await student.check("Not yet.");
  await app.button("Back to my solution").click();
  await student.hasSolved();
  await app.button("All exercises").click();
  await student.choose("Guess");
  await app.button("Switch to my other answer").click();
  await expect(page.getByRole("radio", { name: "diverges:" })).toBeChecked();
  await app.button("Switch to my other answer").click();
  await expect(page.getByRole("radio", { name: "terminates:" })).toBeChecked();
});

test("a student's outline opens in strict mode, and Back returns", async ({ app, page }) => {
  await app.open();
  await app.button("File").click();
  const chooser = page.waitForEvent("filechooser");
  await page.getByText("Open…").click();
  const text = answers(`name: Bo\n## Proof\n${program(`{obs(0)} ${WAIT}`)}`);
  await (await chooser).setFiles({ ...file(text), mimeType: "text/plain" });
  await app.button("Open in the playground").click();
  await expect(app.verdict).toContainText(/rejected/i);
  await page.goBack();
  await page.reload();
  await expect(page.getByRole("heading", { name: "Answers by Bo" })).toBeVisible();
});

test("the form keeps the author's proof, and students do not get it", async ({ app, page }) => {
  const inner = "{obs(1) * credit}\nfork { {obs(1)} exit }";
  const outline = `// explore: terminates\n{obs(0)}\n${inner}\nloop skip\n{obs(0)}`;
  const lecturer = new Student(app);
  await app.open(outline);
  await app.button("Teach").click();
  await app.button("Add it").dblclick();
  const card = page.getByRole("region", { name: /^Exercise \d/ });
  await expect(card).toHaveCount(1);
  await card.getByRole("combobox", { name: "Goal" }).selectOption("outline");
  await expect(card.getByRole("figure")).toContainText(
    /{obs\(0\)}\s+fork {\s+exit }\s+loop skip\s+{obs\(0\)}/,
  );
  await expect(card.getByRole("textbox", { name: "Program" })).toHaveValue(outline);
  expect(String(await lecturer.save("Save as text"))).not.toMatch(/explore|obs\(1\)/);
  await card.getByRole("checkbox").uncheck();
  expect(String(await lecturer.save("Save as text"))).toContain(`bw\n{obs(0)}\n${inner}`);

  await app.button("Add it").click();
  const title = card.last().getByRole("textbox", { name: "Title" });
  await title.fill("Exercise 1");
  await app.button("Get the link").click();
  await expect(page.getByRole("alert")).toContainText("Exercises 1 and 2 are both called");
  await title.fill("Another");
  await expect(page.getByText("are both called")).toHaveCount(0);
  await card.last().getByRole("textbox", { name: "Program" }).fill("exit\nlopo skip");
  await expect(card.last()).toContainText("In lopo skip:");
  await app.button("New sheet").click();
  await expect(page.getByRole("textbox", { name: "Title of the sheet" })).toHaveValue("Problem sheet 2");
  await lecturer.give("Open a sheet…", file(WEEK.replace("goal: repair", "goal: repair\npoints: 3")));
  await expect(page.getByText("To use points:, change the first line")).toBeVisible();
});

test("Grade reads real files, keeps them through a reload, and follows the sheet", async ({ app, page }) => {
  const lecturer = new Student(app);
  await app.open();
  await app.button("Teach").click();
  await lecturer.give("Open a sheet…", join(SENT, "sheet.txt"));
  await page.getByRole("radio", { name: "Grade" }).check();
  await app.button(/^Use “/).click();
  const chooser = page.waitForEvent("filechooser");
  await app.button("Add files…").click();
  const names = ["class.zip", "preamble.txt", "report.docx", "textedit.rtf"];
  await (await chooser).setFiles(names.map((name) => join(SENT, name)));
  const scores = page.locator("td.score");
  await expect(scores).toHaveText(Array(8).fill("4 of 8"));
  await page.reload();
  await expect(scores).toHaveText(Array(8).fill("4 of 8"));
  await page.getByRole("radio", { name: "Write a sheet" }).check();
  await page.getByRole("region", { name: "Exercise 1" }).getByRole("button", { name: "Remove" }).click();
  await page.getByRole("radio", { name: "Grade" }).check();
  await expect(scores).toHaveText(Array(8).fill("3 of 7"));
  await expect(page.locator("tbody tr").first()).toContainText(
    "“A door that closes again” matches no exercise",
  );
});

test("a crash on one submission costs the others nothing", async ({ app, page }) => {
  await page.addInitScript(() => {
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (request) {
      const crashes = request.name === "grade" && JSON.stringify(request).includes("name: Bo");
      if (crashes) setTimeout(() => this.dispatchEvent(new ErrorEvent("error", { message: "unreachable" })));
      else post.call(this, request);
    };
  });
  await app.open();
  await app.button("Teach").click();
  await page.getByRole("radio", { name: "Grade" }).check();
  await new Student(app).give("Choose its file…", file(OTHER_WEEK));
  const all = ["Ada", "Bo", "Cy"].map((name) => answers(`name: ${name}\n## Guess\nprediction: diverges\n`));
  await page.getByRole("textbox", { name: "Or paste links" }).fill(all.join(""));
  await expect(page.locator("tbody tr")).toHaveText([/Ada.*1 of 1/, /because of a bug/, /Cy.*1 of 1/]);
});
