import { signal } from "@preact/signals";
import { useState } from "preact/hooks";
import type { OpenedSheet } from "../../engine";
import { place } from "../../state/classroom/place";
import { type Course as Trial, courseOf } from "../../state/classroom/progress";
import { Button, Segmented } from "../../ui";
import { Author } from "./Author";
import { Course } from "./Course";
import { Grade } from "./Grade";
import { Title } from "./parts";

const job = signal<"author" | "grade">("author");

export function Teach() {
  const [trial, setTrial] = useState<Trial>();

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
    <div class={job.value === "grade" ? "class-page wide stack" : "class-page stack"}>
      <div class="row class-head">
        <Title>Teach</Title>
        <Segmented
          label="Job"
          value={job.value}
          options={[
            { value: "author", label: "Write a sheet" },
            { value: "grade", label: "Grade" },
          ]}
          onChange={(chosen) => (job.value = chosen)}
        />
      </div>
      {job.value === "author" ? <Author onTry={tryOut} /> : <Grade />}
    </div>
  );
}
