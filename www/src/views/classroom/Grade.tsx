import { useEffect } from "preact/hooks";
import type { OpenedSheet } from "../../engine";
import { draft, studentsCopy } from "../../state/classroom/authoring";
import { addDropped, addFiles, gradeAll, inputs, ownCopy } from "../../state/classroom/grading";
import { Button, chooseFiles, Prose, plural, useLoaded } from "../../ui";
import { Marks } from "./Marks";
import { Warnings, withChosenText } from "./parts";

function OwnCopy({ copy }: { copy?: OpenedSheet | Error | null }) {
  const [{ origin, sheet }, written] = [inputs.value.value, draft.value.value];
  const opened = copy instanceof Error ? undefined : copy;
  const isEdited = useLoaded(async () => {
    if (!opened || origin === "draft" || written.exercises.length === 0) return false;
    return written.title === opened.data.title && (await studentsCopy()).sheet.file !== opened.file;
  }, [opened, origin, written]);
  return (
    <section class="card stack" aria-label="Your copy of the sheet">
      <h3>1. Your copy of the sheet</h3>
      <p aria-live="polite" class={copy ? undefined : "muted"}>
        {copy instanceof Error && <Prose text={`It cannot be used. ${copy.message}`} />}
        {opened && `“${opened.data.title}”, with ${plural(opened.data.exercises.length, "exercise")}.`}
        {opened && origin === "draft" && " It is the sheet that you are writing, as it is now."}
        {!copy && "Answers are judged against this copy. Nothing in them is trusted."}
      </p>
      <Warnings
        warnings={[
          ...(isEdited === true
            ? ["The sheet that you are writing has this title too, but is different."]
            : []),
          ...(opened?.warnings ?? []),
        ]}
      />
      <div class="row">
        {written.exercises.length > 0 && origin !== "draft" && (
          <Button onClick={() => inputs.update({ origin: "draft", sheet: "" })}>
            Use “{written.title || "Untitled"}”
          </Button>
        )}
        <Button
          onClick={() => withChosenText(async (text) => inputs.update({ origin: "file", sheet: text }))}
        >
          Choose its file…
        </Button>
      </div>
      <label class="field">
        Or paste its link
        <input
          value={origin === "link" ? sheet : ""}
          onInput={(event) => inputs.update({ origin: "link", sheet: event.currentTarget.value })}
        />
      </label>
    </section>
  );
}

function Submissions() {
  const { fromFiles, pasted } = inputs.value.value;
  const count = fromFiles.length;
  return (
    <section class="card stack" aria-label="What was handed in">
      <h3>2. What was handed in</h3>
      <p class="muted">
        Drop files, a folder, a ZIP archive or a table with a column of links anywhere here. Nothing is
        uploaded.
      </p>
      <div class="row">
        <Button onClick={async () => addFiles(await chooseFiles({ multiple: true }))}>Add files…</Button>
        <Button onClick={async () => addFiles(await chooseFiles({ webkitdirectory: true }))}>
          Add a folder…
        </Button>
        {count > 0 && (
          <Button kind="quiet" onClick={() => inputs.update({ fromFiles: [] })}>
            Remove the {count} from files
          </Button>
        )}
      </div>
      <label class="field">
        Or paste links, mail or cells
        <textarea
          rows={2}
          value={pasted}
          onInput={(event) => inputs.update({ pasted: event.currentTarget.value })}
        />
      </label>
      {inputs.isUnsaved.value && (
        <p role="alert" class="small">
          The browser has no room to keep these through a reload. Save the marks before you leave.
        </p>
      )}
    </section>
  );
}

export function Grade() {
  useEffect(() => {
    function drop(event: DragEvent) {
      if (!event.dataTransfer?.files.length) return;
      event.preventDefault();
      event.stopPropagation();
      void addDropped(event.dataTransfer);
    }
    addEventListener("drop", drop, true);
    return () => removeEventListener("drop", drop, true);
  }, []);
  const given = inputs.value.value;
  const copy = useLoaded(() => ownCopy(given), [given.origin, given.sheet, draft.value.value]);
  const sheet = copy instanceof Error ? undefined : copy;
  const hasWork = given.fromFiles.length > 0 || given.pasted.trim() !== "";
  const graded = useLoaded(
    async (abandoned) => (sheet && hasWork ? gradeAll(sheet.file, given, abandoned) : null),
    [sheet, given.fromFiles, given.pasted],
  );
  const [value, error] = graded instanceof Error ? [undefined, graded] : [graded, undefined];
  const pending = hasWork && (copy === undefined || graded === undefined);
  return (
    <>
      <div class="grade-inputs">
        <OwnCopy copy={copy} />
        <Submissions />
      </div>
      <p role="status" aria-label="Grading" aria-busy={pending}>
        {pending && "Grading…"}
        {error && <Prose text={`Your sheet cannot be judged. ${error.message}`} />}
        {value &&
          `${plural(value.rows.length, "submission")}, of which ${value.rows.filter(({ note }) => note).length} with a note.`}
        {!sheet && hasWork && !pending && "Give your copy of the sheet, and the marks appear here."}
      </p>
      {value && sheet && <Marks grades={value} sheet={sheet.data} />}
    </>
  );
}
