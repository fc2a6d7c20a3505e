import type { Mode, RunView, SchedulerChoice } from "../../engine";
import { hasOutline } from "../../state/outline";
import { speed } from "../../state/playback";
import { features, parsed } from "../../state/program";
import {
  back,
  bringBack,
  chooseMode,
  chooseScheduler,
  earlierRuns,
  latestRun,
  lockedMode,
  mode,
  playing,
  reset,
  scheduler,
  step,
  wantedMode,
} from "../../state/run";
import { aids, isScheduledByHand } from "../../state/view";
import { Button, plural, Segmented, Term } from "../../ui";

const SPEEDS = { slow: 1, normal: 2, fast: 8, "very fast": 60 };

/** The annotated mode that was used last, which the Annotated button goes back to. */
let lastAnnotated: Mode = "guided";
mode.subscribe((chosen) => {
  if (chosen !== "plain") lastAnnotated = chosen;
});

/** A button at the end of its range keeps the focus, so it is marked as disabled and not made so. */
function control(enabled: boolean, act: () => unknown) {
  return { "aria-disabled": !enabled, onClick: () => enabled && act() };
}

export function Controls() {
  const view = parsed.value && !parsed.value.features ? undefined : latestRun.value;
  const goesOn = view?.next !== undefined;
  const program = features.value;
  const annotated = () => (aids.value || !program?.paper ? lastAnnotated : "by-hand");
  const [earlier] = earlierRuns.value;
  return (
    <div class="run-controls row">
      <Button
        kind={isScheduledByHand.value ? undefined : "primary"}
        title="Take one step (→)"
        {...control(goesOn, step)}
      >
        Step
      </Button>
      <Button title="Take back one step (←)" {...control(!!view?.at, back)}>
        Back
      </Button>
      {(!isScheduledByHand.value || playing.value) && (
        <Button
          class="play"
          title="Keep stepping (P)"
          {...control(goesOn, () => (playing.value = !playing.value))}
        >
          {playing.value ? "Pause" : "Play"}
        </Button>
      )}
      <Button title="Start again (R)" {...control(!!view?.length, reset)}>
        Reset
      </Button>
      {earlier && (
        <Button
          kind="quiet"
          title={`Go back to your own run of ${plural(earlier.moves.length, "step")}, which this one replaced`}
          onClick={() => bringBack(earlier)}
        >
          Restore my run
        </Button>
      )}
      {(program?.paper || hasOutline.value) && !lockedMode.value && (
        <Segmented
          label="Semantics"
          value={wantedMode.value !== "plain"}
          options={[
            { value: false, label: "Plain" },
            { value: true, label: "Annotated" },
          ]}
          onChange={(isAnnotated) => chooseMode(isAnnotated ? annotated() : "plain")}
        />
      )}
    </div>
  );
}

export function Options({ view }: { view: RunView }) {
  if (isScheduledByHand.value) return null;
  return (
    <div class="run-options row small">
      {/* Where the goal is a schedule, another scheduler could be the answer. */}
      {(aids.value || !lockedMode.value) && <SchedulerMenu view={view} />}
      {view.ledger && aids.value && !lockedMode.value && (
        <span>
          <Term name="ghost step">Ghost steps</Term>
          <select
            aria-label="Ghost steps"
            value={mode.value}
            onChange={({ currentTarget }) => chooseMode(currentTarget.value as Mode)}
          >
            <option value="guided">guided</option>
            <option value="by-hand">by hand</option>
          </select>
        </span>
      )}
      <label>
        Speed
        <select
          value={speed.value}
          onChange={({ currentTarget }) => (speed.value = Number(currentTarget.value))}
        >
          {Object.entries(SPEEDS).map(([name, steps]) => (
            <option key={name} value={steps}>
              {name}
            </option>
          ))}
        </select>
      </label>
    </div>
  );
}

function SchedulerMenu({ view }: { view: RunView }) {
  const chosen = scheduler.value;
  const seed = typeof chosen === "object" && "random" in chosen ? chosen.random : undefined;
  const starved = typeof chosen === "object" && "starve" in chosen ? [chosen.starve] : [];
  const victims = [...new Set([0, 1, ...view.threads.slice(0, 8).map(({ id }) => id), ...starved])];
  const choices: [string, SchedulerChoice][] = [
    ["round-robin", "roundRobin"],
    ["random, fair", { random: seed ?? 1 }],
    ...victims.map((id): [string, SchedulerChoice] => [
      `starve ${view.threads.find((thread) => thread.id === id)?.name ?? id} (unfair)`,
      { starve: id },
    ]),
  ];
  return (
    <span>
      <Term name="scheduler">Scheduler</Term>
      <select
        aria-label="Scheduler"
        value={choices.find(([, choice]) => JSON.stringify(choice) === JSON.stringify(chosen))?.[0]}
        onChange={({ currentTarget }) =>
          chooseScheduler(choices[currentTarget.selectedIndex]?.[1] ?? "roundRobin")
        }
      >
        {choices.map(([label]) => (
          <option key={label}>{label}</option>
        ))}
      </select>
      {seed !== undefined && (
        <label>
          seed
          <input
            type="number"
            min={0}
            value={seed}
            onChange={({ currentTarget }) =>
              chooseScheduler({ random: Math.abs(currentTarget.valueAsNumber) >>> 0 })
            }
          />
        </label>
      )}
    </span>
  );
}
