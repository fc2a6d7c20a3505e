import * as complete from "../../wasm/busywait";
import type { Reply, Request } from "./protocol";

// The panic hook logs its message, and the caller sees only "unreachable".
let panic: string | undefined;
const log = console.error;
console.error = (message: unknown) => {
  panic = String(message).split("\n\nStack:")[0];
  log(message);
};

/** Only a release build has these. */
const smaller = import.meta.glob<typeof complete>("../../wasm/{starter,lean}/busywait.js", { eager: true });

// The module calls this during a long proof.
Object.assign(self, {
  busywaitProgress: (progress: number) => self.postMessage({ progress } satisfies Reply),
});

let wasm = complete;
let ready: Promise<unknown>;
let isStarter = false;

const missedSolver = () => "missedSolver" in wasm && wasm.missedSolver();

self.onmessage = async ({ data }: MessageEvent<Request>) => {
  if ("module" in data) {
    wasm = smaller[`../../wasm/${data.edition}/busywait.js`] ?? complete;
    isStarter = data.edition === "starter";
    ready = wasm.default({ module_or_path: data.module });
    return;
  }
  if (!(data.name in wasm)) return self.postMessage({ needs: "full" } satisfies Reply);
  try {
    await ready;
    const value = (wasm[data.name] as (...values: unknown[]) => unknown)(...data.arguments);
    self.postMessage((missedSolver() ? { needs: "solver" } : { value }) satisfies Reply);
  } catch (error) {
    // The module refuses with a plain Error. Anything else is a trap or an overflow of the stack.
    const refused = error instanceof Error && error.constructor === Error;
    if (refused && missedSolver()) return self.postMessage({ needs: "solver" } satisfies Reply);
    // The first module traps on a program that goes beyond the paper.
    if (!refused && isStarter) return self.postMessage({ needs: "full", trapped: true } satisfies Reply);
    const message = panic ?? (error instanceof Error ? error.message : String(error));
    self.postMessage({ error: message, crashed: !refused } satisfies Reply);
  }
};
