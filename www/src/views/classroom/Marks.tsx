import { useState } from "preact/hooks";
import type { GradedRow, Grades, SheetData } from "../../engine";
import { fileName } from "../../state/classroom/sheets";
import { Button, download, Prose, plural } from "../../ui";

/** Excel separates cells with semicolons wherever decimals are written with a comma. */
const LIKES_SEMICOLONS = (0.5).toLocaleString().includes(",");

function Row({ row, outOf }: { row: GradedRow; outOf: string }) {
  const { name, source, status, note, score, marks, link } = row;
  const failures = marks.flatMap(([isRight, reason], index) => (isRight ? [] : [`${index + 1}. ${reason}`]));
  return (
    <tr>
      <th scope="row">
        {name || "No name"}
        <span class="small muted">{source}</span>
      </th>
      <td class="score">{score === undefined ? "" : `${score} of ${outOf}`}</td>
      <td>
        {(note || status !== "graded") && (
          <p class="warn">
            {status !== "graded" && <b>{status}: </b>}
            <Prose text={note} />
          </p>
        )}
        {failures.length > 0 && (
          <details>
            <summary>{plural(failures.length, "exercise")} without full points</summary>
            {failures.map((failure) => (
              <p key={failure} class="small">
                <Prose text={failure} />
              </p>
            ))}
          </details>
        )}
      </td>
      <td>
        {link && (
          <a href={link} target="_blank" rel="noreferrer" aria-label={`Open the work of ${name || source}`}>
            Open
          </a>
        )}
      </td>
    </tr>
  );
}

export function Marks({ grades, sheet }: { grades: Grades; sheet: SheetData }) {
  const [semicolons, setSemicolons] = useState(LIKES_SEMICOLONS);
  const save = () =>
    download(
      fileName(`${sheet.title} marks`, "csv"),
      semicolons ? grades.semicolons : grades.commas,
      "text/csv;charset=utf-8",
    );
  return (
    <>
      <div class="row">
        <Button kind="primary" onClick={save}>
          Save as CSV
        </Button>
        <label class="small">
          <input type="checkbox" checked={semicolons} onChange={() => setSemicolons(!semicolons)} /> With
          semicolons, for an Excel that writes 0,5
        </label>
      </div>
      <table class="marks" aria-label="Marks">
        <thead>
          <tr class="caption">
            {["Student", "Score", "Remarks", "Work"].map((heading) => (
              <th key={heading} scope="col">
                {heading}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {grades.rows.map((row, index) => (
            <Row key={index} row={row} outOf={grades.outOf} />
          ))}
        </tbody>
      </table>
    </>
  );
}
