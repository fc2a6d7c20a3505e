import { join } from "node:path";
import { duration, measure, ratio, root } from "../measure.js";
import { explore, large } from "../programs.js";

export const title = "WebAssembly against native";

export const method = `
The page's module in Node, which has Chromium's engine, searching in slices of 100 ms as the page does. CPU time on one
core from the first slice to the last. That includes the engine's compiler, whose fixed cost weighs most on the shortest search.
Programs that take under 50 ms natively are left out.`;

export function run() {
  const rows = large.flatMap((program) => {
    const native = explore(program);
    if (native.seconds < 0.05) return [];
    const script = join(root, "bench/search-in-wasm.js");
    const { output } = measure(
      [process.execPath, script, program.path],
      new RegExp(`"states":${native.states},`),
    );
    const { seconds } = JSON.parse(output);
    return [[program.name, duration(native.seconds), duration(seconds), ratio(seconds / native.seconds)]];
  });
  return [["program", "native", "wasm", "slower"], ...rows];
}
