import { useEffect, useState } from "preact/hooks";
import type { OpenedSheet } from "../../engine";
import { job } from "../../state/classroom/grading";
import { place } from "../../state/classroom/place";
import { courseOf, type Course as Trial } from "../../state/classroom/progress";
import { Button, Segmented } from "../../ui";
import { Author } from "./Author";
import { Course } from "./Course";
import { Grade } from "./Grade";
import { Title } from "./parts";

export function Teach() {
  const [trial, setTrial] = useState<Trial>();
  const { name } = job.value.value;
  // “Make an exercise” must lead to the form.
  useEffect(() => job.forget, []);

  function tryOut(sheet: OpenedSheet) {
    place.value = undefined;
    setTrial(courseOf(sheet));
  }

  if (trial) {
    return (
      <div class="course">
        <p class="course-warning row small">
          This is what students see. Nothing that you do here is saved or put in the link.
          <Button small onClick={() => setTrial(undefined)}>
            Back to writing
          </Button>
        </p>
        <Course course={trial} />
      </div>
    );
  }
  return (
    <div class="class-page wide stack">
      <div class="row class-head">
        <Title>Teach</Title>
        <Segmented
          label="Job"
          value={name}
          options={[
            { value: "author", label: "Write a sheet" },
            { value: "grade", label: "Grade" },
          ]}
          onChange={(chosen) => job.update({ name: chosen })}
        />
      </div>
      {name === "author" ? <Author onTry={tryOut} /> : <Grade />}
    </div>
  );
}
