// The page starts on a small module that checks and steps the paper's programs. The full one takes over later.
// A third has the solver as well, and is fetched only when a call needs that.

import { computed, signal } from "@preact/signals";
import completeUrl from "../../wasm/busywait_bg.wasm?url";

const FIRST_PAUSE_MS = 2000;
const LONGEST_PAUSE_MS = 60_000;

/** Each has all that those before it have. */
export type Edition = "starter" | "lean" | "complete";

export interface Loaded {
  module: WebAssembly.Module;
  edition: Edition;
}

/** Only a release build has the smaller modules, and the single file has nothing to wait for. */
const smaller: Record<string, string | undefined> =
  import.meta.env.MODE === "single-file"
    ? {}
    : import.meta.glob<string>("../../wasm/{starter,lean}/*.wasm", {
        query: "?url",
        import: "default",
        eager: true,
      });

/** Fetches a module, and tries again until that works. So a call that needs it waits, and never fails. */
export class Download {
  loaded: Loaded | undefined;
  /** Whether a call is waiting for it. */
  readonly needed = signal(false);
  /** Why the last try failed. */
  readonly failure = signal<string | undefined>(undefined);
  private loading: Promise<Loaded> | undefined;
  private attempt = new AbortController();

  constructor(
    private readonly url: string,
    private readonly edition: Edition,
  ) {}

  fetch() {
    this.loading ??= this.keepTrying();
    return this.loading;
  }

  need() {
    this.needed.value = !this.loaded;
    return this.fetch();
  }

  /** Ends the present try, or the pause after it. */
  retry() {
    this.failure.value = undefined;
    this.attempt.abort();
  }

  private async keepTrying() {
    for (let tries = 0; !this.loaded; tries++) {
      this.attempt = new AbortController();
      const { signal } = this.attempt;
      try {
        // The browser may have cached a damaged copy.
        const response = await fetch(this.url, { signal, cache: tries > 0 ? "reload" : "default" });
        if (!response.ok) throw new Error(`the server answered ${response.status}`);
        // Not streamed, because many course servers send wasm with the wrong type.
        this.loaded = {
          module: await WebAssembly.compile(await response.arrayBuffer()),
          edition: this.edition,
        };
      } catch (error) {
        if (signal.aborted) continue;
        this.failure.value = explain(error as Error);
        await new Promise((resume) => {
          setTimeout(resume, Math.min(FIRST_PAUSE_MS * 2 ** tries, LONGEST_PAUSE_MS));
          signal.addEventListener("abort", resume);
        });
      }
    }
    this.needed.value = false;
    return this.loaded;
  }
}

function explain(error: Error) {
  if (error instanceof TypeError) return "there is no connection to the server";
  if (error instanceof WebAssembly.CompileError) return "its file is damaged, or this browser may not run it";
  return error.message;
}

function download(edition: Edition) {
  const url = smaller[`../../wasm/${edition}/busywait_bg.wasm`];
  return url === undefined ? undefined : new Download(url, edition);
}

export const solverModule = new Download(completeUrl, "complete");
export const fullModule = download("lean") ?? solverModule;
const starterModule = download("starter") ?? fullModule;

export function bestModule() {
  return ([solverModule, fullModule].find(({ loaded }) => loaded) ?? starterModule).need();
}

/** The download that the page is waiting for, if there is one. */
export const awaitedModule = computed(() =>
  [starterModule, fullModule, solverModule].find(({ needed }) => needed.value),
);

addEventListener("online", () => awaitedModule.peek()?.retry());
