import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { GOALS } from "../../state/classroom/authoring";
import { unkept } from "../../state/classroom/kept";
import { place } from "../../state/classroom/place";
import { answersText, importAnswers, statusOf, type Course as Work } from "../../state/classroom/progress";
import { fileName } from "../../state/classroom/sheets";
import { goTo } from "../../state/navigation";
import { notify, reportProblem } from "../../state/notices";
import { Button, download, plural } from "../../ui";
import { BackupNote } from "../shell/Backup";
import { Exercise } from "./Exercise";
import { HandIn } from "./HandIn";
import { Paragraphs, Title, Warnings, withChosenText } from "./parts";

const STATUSES = { open: "", started: "Started", answered: "Answered", solved: "Solved" };

/** The lessons or a sheet: the list of its exercises, or the one that is open. */
export function Course({ course, children }: { course: Work; children?: ComponentChildren }) {
  const { title, exercises } = course.data;
  const index = place.value?.sheet === title ? place.value.index : -1;
  const go = (to?: number) => goTo({ place: to === undefined ? undefined : { sheet: title, index: to } });
  const exercise = exercises[index];
  return (
    <div class="course">
      {unkept.value && (
        <p class="course-warning row small" role="alert">
          This browser is not keeping your work: its storage is full or switched off.
          <Button small onClick={() => exportProgress(course)}>
            Save it as a file
          </Button>
        </p>
      )}
      {exercise ? (
        <Exercise key={index} course={course} index={index} exercise={exercise} go={go} />
      ) : (
        <Contents course={course} go={go}>
          {children}
        </Contents>
      )}
    </div>
  );
}

function exportProgress(course: Work) {
  answersText(course, "").then(
    (text) => download(fileName(`${course.data.title} progress`), text),
    reportProblem,
  );
}

function importProgress(course: Work) {
  return withChosenText(async (text) => {
    const { added, differing, unmatched } = await importAnswers(course, text);
    const list = (titles: string[]) =>
      new Intl.ListFormat("en-GB").format(titles.map((title) => `“${title}”`));
    const sentences = [
      added.length > 0 && `${plural(added.length, "answer")} imported.`,
      differing.length > 0 &&
        `The file has a different answer for ${list(differing)}. Both are kept: open the exercise to switch between them.`,
      unmatched.length > 0 && `No exercise here matches ${list(unmatched)}, so that was not imported.`,
    ];
    notify(sentences.filter(Boolean).join(" ") || "All the answers in that file are here already.", {
      problem: differing.length + unmatched.length > 0,
    });
  });
}

function Contents({
  course,
  go,
  children,
}: {
  course: Work;
  go(index: number): void;
  children?: ComponentChildren;
}) {
  const { title, text, exercises, isLesson } = course.data;
  const [isHandingIn, setHandingIn] = useState(false);
  const statuses = exercises.map((_, index) => statusOf(course, index));
  const first = statuses.findIndex((state) => state === "open" || state === "started");
  const done = statuses.filter((state) => state === "solved" || state === "answered").length;
  return (
    <div class="class-page stack">
      <Title>{title}</Title>
      <Paragraphs text={text} />
      <Warnings warnings={course.warnings} />
      <div class="row">
        {first >= 0 && (
          <Button kind="primary" onClick={() => go(first)}>
            {statuses.every((state) => state === "open") ? "Start" : "Continue"}
          </Button>
        )}
        {!isLesson && (
          <Button
            kind={first < 0 ? "primary" : undefined}
            aria-haspopup="dialog"
            onClick={() => setHandingIn(true)}
          >
            Hand in
          </Button>
        )}
        <span class="muted">
          {done} of {exercises.length} done
        </span>
      </div>
      <ol class="contents">
        {exercises.map((exercise, index) => (
          <li key={exercise.title}>
            <button type="button" class={statuses[index]} onClick={() => go(index)}>
              <span class="contents-number">{index + 1}</span>
              <span class="contents-title">
                {exercise.title} <span class="small muted">{GOALS[exercise.goal as keyof typeof GOALS]}</span>
              </span>
              <span class="contents-status small">{STATUSES[statuses[index] ?? "open"]}</span>
            </button>
          </li>
        ))}
      </ol>
      {!course.isTrial && (
        <div class="row small">
          <span class="muted">To move these answers to another browser:</span>
          <Button small onClick={() => exportProgress(course)}>
            Export progress
          </Button>
          <Button small onClick={() => importProgress(course)}>
            Import progress
          </Button>
        </div>
      )}
      {children}
      {!course.isTrial && <BackupNote />}
      {isHandingIn && (
        <HandIn course={course} left={exercises.length - done} onClose={() => setHandingIn(false)} />
      )}
    </div>
  );
}
