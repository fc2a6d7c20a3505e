// Timing for the parts of the benchmark. Needs GNU time; `taskset` pins a run to one core where there is one.

import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));
export const busywait = resolve(root, process.env.CARGO_TARGET_DIR ?? "target", "release/busywait");

/** A folder that is removed when the benchmark ends. Commands run in it. */
export const scratch = mkdtempSync(join(tmpdir(), "busywait-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

export function scratchFile(name, text) {
  writeFileSync(join(scratch, name), text);
  return join(scratch, name);
}

/** GNU time counts in hundredths of a second, so a shorter command is repeated for about this long. */
const LEAST_SECONDS = 0.5;
const core = /: (\d+)/.exec(spawnSync("taskset", ["-cp", `${process.pid}`]).stdout ?? "")?.[1];

function timed(command, times) {
  const report = join(scratch, "time.txt");
  const repeat = 'n=$1; shift; while [ "$n" -gt 1 ]; do "$@" >/dev/null 2>&1; n=$((n - 1)); done; exec "$@"';
  const [program, ...rest] = [
    ...(core === undefined ? [] : ["taskset", "-c", core]),
    ...["time", "-q", "-f", "%U %S %M", "-o", report, "sh", "-c", repeat, "sh", `${times}`, ...command],
  ];
  const run = spawnSync(program, rest, { cwd: scratch, encoding: "utf8", maxBuffer: 1 << 30 });
  if (run.error || run.status === 127)
    throw new Error(`could not run ${command[0]}: ${run.error ?? run.stderr}`);
  const [user, system, kilobytes] = readFileSync(report, "utf8").split(" ").map(Number);
  return { seconds: (user + system) / times, bytes: kilobytes * 1024, output: run.stdout + run.stderr };
}

/**
 * The CPU time, peak resident memory and output of a command, children included. It throws unless the output
 * matches `expected`, so that a run that went wrong never becomes a figure.
 */
export function measure(command, expected) {
  let result = timed(command, 1);
  if (!expected.test(result.output))
    throw new Error(`${command.join(" ")} did not print ${expected}:\n${result.output.slice(0, 2000)}`);
  for (let times = 1; result.seconds * times < LEAST_SECONDS / 2; ) {
    times = Math.ceil(Math.min(times * 50, LEAST_SECONDS / result.seconds));
    result = timed(command, times);
  }
  return result;
}

const significant = (value) => value.toLocaleString("en", { maximumSignificantDigits: value < 1000 ? 3 : 4 });

export const duration = (seconds) =>
  seconds < 1 ? `${significant(seconds * 1000)} ms` : `${significant(seconds)} s`;
export const size = (bytes) =>
  bytes < 1e6 ? `${significant(bytes / 1e3)} kB` : `${significant(bytes / 1e6)} MB`;
export const ratio = (value) => `${significant(Number(value.toPrecision(value < 100 ? 2 : 3)))}×`;
export const count = (value) => value.toLocaleString("en");

export const geometricMean = (values) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
