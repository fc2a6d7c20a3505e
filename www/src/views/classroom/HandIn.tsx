import { useState } from "preact/hooks";
import { quick } from "../../engine";
import { answersText, type Course, student } from "../../state/classroom/progress";
import { fileName } from "../../state/classroom/sheets";
import { Button, Dialog, plural } from "../../ui";
import { LinkBox } from "../shell/LinkBox";

export function HandIn({ course, left, onClose }: { course: Course; left: number; onClose(): void }) {
  const [made, setMade] = useState<string | Error>();
  const { name } = student.value.value;

  function make(event: Event) {
    event.preventDefault();
    answersText(course, name)
      .then((text) => quick.call("documentFragment", [text]))
      .then(setMade, setMade);
  }

  function rename(text: string) {
    student.update({ name: text });
    setMade(undefined);
  }

  return (
    <Dialog title="Hand in" onClose={onClose}>
      {left > 0 && (
        <p>You have {plural(left, "exercise")} left. You can hand in as it is, and again later.</p>
      )}
      <form class="row class-form" onSubmit={make}>
        <label class="field grows">
          Your name
          <input
            required
            pattern=".*\S.*"
            autoComplete="name"
            maxLength={120}
            value={name}
            onInput={(event) => rename(event.currentTarget.value)}
          />
        </label>
        <Button type="submit" kind={made ? undefined : "primary"}>
          Make my link
        </Button>
      </form>
      {made instanceof Error && <p role="alert">{made.message}</p>}
      {typeof made === "string" && (
        <>
          <p>
            <b>Nothing has been sent.</b> Give this link or file to your lecturer, in the way that they asked
            for. It holds your name and your answers.
          </p>
          <LinkBox fragment={made} fileName={fileName(`${course.data.title} ${name}`)} />
        </>
      )}
    </Dialog>
  );
}
