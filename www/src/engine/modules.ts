// The page starts on a small module that checks and steps the paper's programs. The full one takes over later.

import fullUrl from "../../wasm/busywait_bg.wasm?url";

export interface Loaded {
  module: WebAssembly.Module;
  full: boolean;
}

/** Only a release build has one, and the single file has nothing to wait for. */
const [starterUrl] =
  import.meta.env.MODE === "single-file"
    ? []
    : Object.values(
        import.meta.glob<string>("../../wasm/starter/*.wasm", {
          query: "?url",
          import: "default",
          eager: true,
        }),
      );

/** Fetches a module once, or again after a failure. */
function loader(url: string, full: boolean) {
  let loading: Promise<Loaded> | undefined;
  async function load() {
    const response = await fetch(url);
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    // Not streamed, because many course servers send wasm with the wrong type.
    const module = await WebAssembly.compile(await response.arrayBuffer());
    if (full) hasFull = true;
    return { module, full };
  }
  return () => {
    loading ??= load().catch((error) => {
      loading = undefined;
      throw error;
    });
    return loading;
  };
}

let hasFull = false;

export const fullModule = loader(fullUrl, true);
const starterModule = starterUrl ? loader(starterUrl, false) : fullModule;

export function bestModule() {
  return hasFull ? fullModule() : starterModule();
}
