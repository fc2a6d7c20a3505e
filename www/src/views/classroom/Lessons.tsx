import { openLessons } from "../../state/classroom/lessons";
import { showSheet } from "../../state/classroom/place";
import { rememberedSheets, sheetLabel } from "../../state/classroom/sheets";
import { Button, useLoaded } from "../../ui";
import { Course } from "./Course";
import { Waiting, withChosenText } from "./parts";

function Sheets() {
  const sheets = rememberedSheets();
  return (
    <section class="stack class-aside" aria-label="Problem sheets">
      <h3>Problem sheets</h3>
      <p class="muted">
        A sheet from your lecturer opens from its link or its file, and is then listed here.
      </p>
      <div class="row">
        {sheets.map((sheet) => (
          <Button key={sheet.id} onClick={() => showSheet(sheet.file)}>
            {sheetLabel(sheet, sheets)}
          </Button>
        ))}
        <Button onClick={() => withChosenText(async (text) => showSheet(text))}>Open a sheet…</Button>
      </div>
    </section>
  );
}

export function Lessons() {
  const lessons = useLoaded(openLessons, []);
  if (!lessons || lessons instanceof Error) return <Waiting error={lessons} what="The lessons" />;
  return (
    <Course {...lessons}>
      <Sheets />
    </Course>
  );
}
