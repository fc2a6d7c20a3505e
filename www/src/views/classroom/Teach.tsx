import { useState } from "preact/hooks";
import type { OpenedSheet } from "../../engine";
import { place } from "../../state/classroom/place";
import { courseOf, type Course as Trial } from "../../state/classroom/progress";
import { Button, Segmented } from "../../ui";
import { Author } from "./Author";
import { Course } from "./Course";
import { Grade } from "./Grade";
import { Title } from "./parts";

export function Teach() {
  const [trial, setTrial] = useState<Trial>();
  const [job, setJob] = useState("author");

  function tryOut(sheet: OpenedSheet) {
    place.value = undefined;
    setTrial(courseOf(sheet, true));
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
          value={job}
          options={[
            { value: "author", label: "Write a sheet" },
            { value: "grade", label: "Grade" },
          ]}
          onChange={setJob}
        />
      </div>
      {job === "author" ? <Author onTry={tryOut} /> : <Grade />}
    </div>
  );
}
