import { type Attempt, type OpenedAnswer, quick } from "../../engine";
import { openedLink } from "../../state/links";
import { goTo } from "../../state/navigation";
import { restoreRun } from "../../state/run";
import { openProgram } from "../../state/work";
import { Button, plural, useLoaded } from "../../ui";
import { Title, Waiting } from "./parts";

function openInPlayground({ attempt: { program = "", moves = [] }, mode, strict }: OpenedAnswer) {
  goTo({ screen: undefined });
  openProgram({ source: program, strict });
  void restoreRun({ mode: moves.length > 0 ? mode : "guided", moves });
}

function summary({ prediction, moves, program }: Attempt) {
  if (prediction) return `Predicted: ${prediction}.`;
  if (moves?.length) return `A run of ${plural(moves.length, "move")}.`;
  return program ? "" : "Not answered.";
}

/** What a student handed in, to look at. Marks come only from the lecturer's copy of the sheet. */
export function Answers() {
  const text = openedLink.value?.text ?? "";
  const opened = useLoaded(() => quick.call("openAnswers", [text, undefined]), [text]);
  if (!opened || opened instanceof Error) return <Waiting error={opened} what="These answers" />;
  return (
    <div class="class-page stack">
      <Title>{opened.name ? `Answers by ${opened.name}` : "Answers"}</Title>
      <p class="muted">
        They are for “{opened.sheet}”, and are shown here without marks. To mark them, go to Teach. To keep
        working on them, open that sheet and press Import progress.
      </p>
      {opened.answers.map(({ title, attempt, ...rest }, index) => (
        <section key={index} class="card stack" aria-label={title}>
          <h3>
            {index + 1}. {title}
          </h3>
          {summary(attempt) && <p>{summary(attempt)}</p>}
          {attempt.program && (
            <>
              <pre class="listing">{attempt.program}</pre>
              <div>
                <Button small onClick={() => openInPlayground({ title, attempt, ...rest })}>
                  Open in the playground
                </Button>
              </div>
            </>
          )}
        </section>
      ))}
    </div>
  );
}
