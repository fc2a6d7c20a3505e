import * as wasm from "../../wasm/busywait";
import type { Reply, Request } from "./protocol";

// The panic hook logs its message, and the caller sees only "unreachable".
let panic: string | undefined;
const log = console.error;
console.error = (message: unknown) => {
  panic = String(message).split("\n\nStack:")[0];
  log(message);
};

// The module calls this during a long proof.
Object.assign(self, {
  busywaitProgress: (progress: number) => self.postMessage({ progress } satisfies Reply),
});

let ready: Promise<wasm.InitOutput>;

self.onmessage = async ({ data }: MessageEvent<Request>) => {
  if ("module" in data) {
    ready = wasm.default({ module_or_path: data.module });
    return;
  }
  try {
    if (!(data.name in (await ready))) return self.postMessage({ missing: data.name } satisfies Reply);
    const value = (Reflect.get(wasm, data.name) as (...values: unknown[]) => unknown)(...data.arguments);
    self.postMessage({ value } satisfies Reply);
  } catch (error) {
    // The module refuses with a plain Error. Anything else is a trap or an overflow of the stack.
    const refused = error instanceof Error && error.constructor === Error;
    const message = panic ?? (error instanceof Error ? error.message : String(error));
    self.postMessage({ error: message, crashed: !refused } satisfies Reply);
  }
};
