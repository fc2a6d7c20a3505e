import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { GOALS } from "../../state/classroom/authoring";
import { unkept } from "../../state/classroom/kept";
import type { Track } from "../../state/classroom/lessons";
import { place } from "../../state/classroom/place";
import { answersText, importAnswers, statusOf, type Course as Work } from "../../state/classroom/progress";
import { fileName } from "../../state/classroom/sheets";
import { goTo } from "../../state/navigation";
import { notify, reportProblem } from "../../state/notices";
import { Button, download, plural } from "../../ui";
import { media } from "../../ui/media";
import { BackupNote } from "../shell/Backup";
import { Exercise } from "./Exercise";
import { HandIn } from "./HandIn";
import { Paragraphs, Title, Warnings, withChosenText } from "./parts";

const STATUSES = { open: "", started: "Started", answered: "Answered", solved: "Solved" };

/** One below another, the tracks' lists would push the later ones out of sight. */
const areSideBySide = media("(min-width: 720px)");

interface Props {
  course: Work;
  /** A sheet has none, and is taken as one. */
  tracks?: Track[];
  children?: ComponentChildren;
}

interface Part {
  course: Work;
  track: Track;
  go(index: number): void;
}

function whole({ data: { title, text, exercises } }: Work): Track {
  return { title, text, start: 0, end: exercises.length };
}

/** The lessons or a sheet: the list of its exercises, or the one that is open. */
export function Course({ course, tracks, children }: Props) {
  const { title, exercises } = course.data;
  const index = place.value?.sheet === title ? place.value.index : -1;
  const go = (to?: number) => goTo({ place: to === undefined ? undefined : { sheet: title, index: to } });
  const exercise = exercises[index];
  const track = tracks?.find(({ end }) => index < end) ?? whole(course);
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
        <Exercise key={index} course={course} track={track} index={index} exercise={exercise} go={go} />
      ) : (
        <Contents course={course} tracks={tracks} go={go}>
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

function progressIn({ course, track: { start, end } }: Part) {
  const statuses = course.work.slice(start, end).map((_, at) => statusOf(course, start + at));
  const isLeft = (status: string) => status === "open" || status === "started";
  const left = statuses.filter(isLeft).length;
  return {
    statuses,
    left,
    next: start + statuses.findIndex(isLeft),
    summary: `${statuses.length - left} of ${statuses.length} done`,
  };
}

/** Leads to the first exercise that is not done. */
function Start({ isPrimary, ...part }: Part & { isPrimary: boolean }) {
  const { statuses, left, next } = progressIn(part);
  if (left === 0) return null;
  return (
    <Button kind={isPrimary ? "primary" : undefined} onClick={() => part.go(next)}>
      {statuses.every((status) => status === "open") ? "Start" : "Continue"}
    </Button>
  );
}

function List({ showsGoals, ...part }: Part & { showsGoals?: boolean }) {
  const { course, track, go } = part;
  return (
    <ol class="contents">
      {progressIn(part).statuses.map((status, at) => {
        const { title, goal } = course.data.exercises[track.start + at] ?? {};
        return (
          <li key={title}>
            <button type="button" class={status} onClick={() => go(track.start + at)}>
              <span class="contents-number">{at + 1}</span>
              <span class="contents-title">
                {title} {showsGoals && <span class="small muted">{GOALS[goal as keyof typeof GOALS]}</span>}
              </span>
              <span class="contents-status small">{STATUSES[status]}</span>
            </button>
          </li>
        );
      })}
    </ol>
  );
}

function Tracks({ course, tracks, go }: Omit<Part, "track"> & { tracks: Track[] }) {
  const parts = tracks.map((track) => ({ course, track, go }));
  const unfinished = parts.filter((part) => progressIn(part).left > 0);
  const suggested =
    unfinished.find((part) => progressIn(part).statuses.some((status) => status !== "open")) ?? unfinished[0];
  return (
    <div class="tracks">
      {parts.map((part) => (
        <section key={part.track.title} class="track" aria-label={part.track.title}>
          <h3>{part.track.title}</h3>
          <p class="muted">{part.track.text}</p>
          <div class="row">
            <Start {...part} isPrimary={part === suggested} />
            <span class="muted">{progressIn(part).summary}</span>
          </div>
          {areSideBySide.value ? (
            <List {...part} />
          ) : (
            <details>
              <summary class="muted">Its lessons</summary>
              <List {...part} />
            </details>
          )}
        </section>
      ))}
    </div>
  );
}

function Exercises(part: Part) {
  const [isHandingIn, setHandingIn] = useState(false);
  const { left, summary } = progressIn(part);
  return (
    <>
      <div class="row">
        <Start {...part} isPrimary />
        {!part.course.data.isLesson && (
          <Button
            kind={left === 0 ? "primary" : undefined}
            aria-haspopup="dialog"
            onClick={() => setHandingIn(true)}
          >
            Hand in
          </Button>
        )}
        <span class="muted">{summary}</span>
      </div>
      <List {...part} showsGoals />
      {isHandingIn && <HandIn course={part.course} left={left} onClose={() => setHandingIn(false)} />}
    </>
  );
}

function Contents({ course, tracks, go, children }: Props & Pick<Part, "go">) {
  return (
    <div class={tracks ? "class-page has-tracks stack" : "class-page stack"}>
      <Title>{course.data.title}</Title>
      <Paragraphs text={course.data.text} />
      <Warnings warnings={course.warnings} />
      {tracks ? (
        <Tracks course={course} tracks={tracks} go={go} />
      ) : (
        <Exercises course={course} track={whole(course)} go={go} />
      )}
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
    </div>
  );
}
