import * as full from "../../wasm/busywait";
import type { Reply, Request } from "./protocol";

// The panic hook logs its message, and the caller sees only "unreachable".
let panic: string | undefined;
const log = console.error;
console.error = (message: unknown) => {
  panic = String(message).split("\n\nStack:")[0];
  log(message);
};

/** Only a release build has the starter. */
const [starter] = Object.values(
  import.meta.glob<typeof full>("../../wasm/starter/busywait.js", { eager: true }),
);

let wasm = full;
let ready: Promise<unknown>;

self.onmessage = async ({ data }: MessageEvent<Request>) => {
  if ("module" in data) {
    if (starter && !data.full) wasm = starter;
    ready = wasm.default({ module_or_path: data.module });
    return;
  }
  if (!(data.name in wasm)) return self.postMessage({ needsFull: true } satisfies Reply);
  try {
    await ready;
    const value = (wasm[data.name] as (...values: unknown[]) => unknown)(...data.arguments);
    self.postMessage({ value } satisfies Reply);
  } catch (error) {
    // The module refuses with a plain Error. Anything else is a trap or an overflow of the stack.
    const refused = error instanceof Error && error.constructor === Error;
    const message = panic ?? (error instanceof Error ? error.message : String(error));
    self.postMessage({ error: message, crashed: !refused } satisfies Reply);
  }
};
