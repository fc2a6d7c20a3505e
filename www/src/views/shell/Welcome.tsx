// What a first visit shows around the paper's example.

import "./welcome.css";
import { examples, loadExamples } from "../../state/examples";
import { goTo } from "../../state/navigation";
import { reportProblem } from "../../state/notices";
import { features } from "../../state/program";
import { mode } from "../../state/run";
import { openExample } from "../../state/work";
import { Button, Prose } from "../../ui";

export function Welcome() {
  return (
    <section class="welcome" aria-label="Welcome">
      <p>Run a concurrent program one step at a time, and see why it ends or how it goes wrong.</p>
      <Button onClick={() => goTo({ screen: "lessons", place: { sheet: "Lessons", index: 0 } })}>
        New here? Start lesson 1
      </Button>
    </section>
  );
}

const CODE: [string, string][] = [
  ["`fork`", "Start a new thread, which runs the command after this word."],
  ["`exit`", "End the whole program, with all its threads."],
  ["`loop skip`", "Do nothing, again and again. This is [[busy-waiting]]."],
];

const PROOF: [string, string][] = [
  ["obs(1)", "The thread holds one [[obligation]]: a promise to exit."],
  ["credit", "It may wait, because another thread has made that promise."],
  ["A ∗ B", "It holds both A and B."],
  ["A ⇛ B", "It can trade A for B."],
];

function Key({ rows, math }: { rows: [string, string][]; math?: boolean }) {
  return rows.map(([sign, meaning]) => (
    <div key={sign}>
      <dt class={math ? "math muted" : undefined}>
        <Prose text={sign} />
      </dt>
      <dd>
        <Prose text={meaning} terms />
      </dd>
    </div>
  ));
}

export function HowToRead() {
  return (
    <section class="welcome-part" aria-label="How to read it">
      <h2 class="caption">The program</h2>
      <dl>
        <Key rows={CODE} />
      </dl>
      {mode.value !== "plain" && features.value?.paper !== false && (
        <>
          <h2 class="caption">Its proof, in grey</h2>
          <dl>
            <Key rows={PROOF} math />
          </dl>
        </>
      )}
    </section>
  );
}

const SUGGESTED = {
  "lost-update": ["A race", "Two threads add 1, and one update is lost."],
  philosophers: ["A deadlock", "Each philosopher holds one stick and waits for the next."],
  "peterson-for-ever": ["A lock that works", "Peterson's lock is checked against every schedule."],
  "store-buffering": ["A surprise on x86", "Two threads each miss the other's write."],
};

async function open(wanted: string) {
  await loadExamples();
  const example = examples.value.find(({ id }) => id === wanted);
  if (example) openExample(example);
}

export function Suggestions() {
  return (
    <section class="welcome-part" aria-label="More to try">
      <h2 class="caption">More to try</h2>
      <div class="suggestions">
        {Object.entries(SUGGESTED).map(([id, [title, text]]) => (
          <button key={id} type="button" class="menu-item" onClick={() => open(id).catch(reportProblem)}>
            {title}
            <span class="small muted">{text}</span>
          </button>
        ))}
      </div>
    </section>
  );
}
