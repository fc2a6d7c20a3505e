// The small wasm modules against the complete one: each call gives the same answer, or traps.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@playwright/test";
import type * as Glue from "../wasm/busywait";

type Wasm = typeof Glue;

const glue = readFileSync("wasm/busywait.js", "utf8");
const compile = (name: string) => new WebAssembly.Module(readFileSync(`wasm/${name}.wasm`));
let instances = 0;

/** The JavaScript holds one instance, so each needs a copy of it. */
async function start(module: WebAssembly.Module) {
  const wasm: Wasm = await import(`data:text/javascript,${encodeURIComponent(`${glue}//${instances++}`)}`);
  wasm.initSync({ module });
  return wasm;
}

function programsIn(folder: string) {
  const files = readdirSync(folder, { recursive: true }).map((file) => join(folder, String(file)));
  return files.filter((file) => file.endsWith(".bw")).sort();
}

/** Checks a program and steps it, as the first screen does. It yields each answer as soon as it has it. */
function* answers(wasm: Wasm, source: string) {
  const parsed = wasm.parse(source);
  yield [parsed, wasm.highlight(source)];
  const isMemory = parsed.features?.paper === false;
  for (const mode of parsed.features ? (["plain", "guided"] as const) : []) {
    const part = { firstThread: 0, arrays: [], allVariables: false };
    for (let number = 0; number < 20; number++) {
      const stored = number === 0 ? { source, mode, moves: [], at: 0 } : undefined;
      yield wasm.play({ number, stored, action: stored ? "show" : "step", scheduler: { random: 1 }, part });
    }
    if (isMemory) yield [wasm.trace(false), wasm.ladder(), wasm.indivisibleAssignments(source)];
  }
  yield wasm.verdictAtOnce(source, false);
  if (isMemory) yield [wasm.verdict(source, true, false, Infinity, false), wasm.modelAdvice(source)];
}

/** Compares the answers up to the first trap, and gives the files that had one. */
async function trapsOn(name: string, files: string[]) {
  const [module, complete, trapped] = [compile(name), await start(compile("busywait_bg")), [] as string[]];
  for (const file of files) {
    const source = readFileSync(file, "utf8");
    const expected = answers(complete, source);
    try {
      for (const answer of answers(await start(module), source)) {
        expect(JSON.stringify(answer), file).toBe(JSON.stringify(expected.next().value));
      }
    } catch (error) {
      if (!(error instanceof WebAssembly.RuntimeError)) throw error;
      trapped.push(file);
    }
  }
  return trapped;
}

const examples = programsIn("../examples");

test("the paper's module agrees with the complete one, and answers for the first example", async () => {
  const trapped = await trapsOn("paper", examples);
  expect(trapped).not.toContain(examples[0]);
  expect(trapped).toContain("../examples/25-peterson.bw");
});

test("the memory module agrees with the complete one, and traps only where the solver is needed", async () => {
  test.slow();
  const complete = await start(compile("busywait_bg"));
  const needsSolver = (file: string) => {
    const features = complete.parse(readFileSync(file, "utf8")).features;
    return features && !features.paper && (features.parameters || features.assertions);
  };
  const trapped = await trapsOn("memory", [...examples, ...programsIn("../crates/core/tests/cases/invalid")]);
  expect(trapped.filter((file) => !needsSolver(file))).toEqual([]);
});

test("a module that takes over after the verdict still warns of a weaker memory model", async () => {
  const wasm = await start(compile("busywait_bg"));
  const { weaker } = wasm.modelAdvice(readFileSync("../examples/42-peterson-for-ever.bw", "utf8"));
  expect(weaker?.line).toContain("On x86");
});
