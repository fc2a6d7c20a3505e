// The page starts on a small module that has only what its first screen needs. The complete one takes over later.

import { computed, signal } from "@preact/signals";
import completeUrl from "../../wasm/busywait_bg.wasm?url";

const FIRST_PAUSE_MS = 2000;
const LONGEST_PAUSE_MS = 60_000;

/** Only a release build has the smaller modules, and the single file has nothing to wait for. */
const smaller: Record<string, string | undefined> =
  import.meta.env.MODE === "single-file"
    ? {}
    : import.meta.glob<string>("../../wasm/{paper,memory}.wasm", {
        query: "?url",
        import: "default",
        eager: true,
      });

/** Fetches a module, and tries again until that works. So a call that needs it waits, and never fails. */
export class Download {
  module: WebAssembly.Module | undefined;
  /** Whether a call is waiting for it. */
  readonly needed = signal(false);
  /** Why the last try failed. */
  readonly failure = signal<string | undefined>(undefined);
  private loading: Promise<WebAssembly.Module> | undefined;
  private attempt = new AbortController();

  constructor(
    private readonly url: string,
    /** It has all that this one has. */
    readonly larger?: Download,
  ) {}

  fetch() {
    this.loading ??= this.keepTrying();
    return this.loading;
  }

  need() {
    this.needed.value = !this.module;
    return this.fetch();
  }

  /** Ends the present try, or the pause after it. */
  retry() {
    this.failure.value = undefined;
    this.attempt.abort();
  }

  private async keepTrying() {
    for (let tries = 0; !this.module; tries++) {
      this.attempt = new AbortController();
      const { signal } = this.attempt;
      try {
        // The browser may have cached a damaged copy.
        const response = await fetch(this.url, { signal, cache: tries > 0 ? "reload" : "default" });
        if (!response.ok) throw new Error(`the server answered ${response.status}`);
        // Not streamed, because many course servers send wasm with the wrong type.
        this.module = await WebAssembly.compile(await response.arrayBuffer());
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
    return this.module;
  }
}

function explain(error: Error) {
  if (error instanceof TypeError) return "there is no connection to the server";
  if (error instanceof WebAssembly.CompileError) return "its file is damaged, or this browser may not run it";
  return error.message;
}

function before(larger: Download, name: string) {
  const url = smaller[`../../wasm/${name}.wasm`];
  return url === undefined ? larger : new Download(url, larger);
}

export const completeModule = new Download(completeUrl);
const memoryModule = before(completeModule, "memory");
const paperModule = before(memoryModule, "paper");
const largestFirst = [completeModule, memoryModule, paperModule];

/** The twelfth digit of a share link gives its kind. A wrong guess costs only a download. */
const PROGRAM_LINK = /^#(code=|bw[\w-]{11}A)/;

function firstModule() {
  if (location.hash.length <= 1) return paperModule;
  return PROGRAM_LINK.test(location.hash) ? memoryModule : completeModule;
}

const first = firstModule();

export const bestModule = () => largestFirst.find(({ module }) => module) ?? first;

/** The download that the page is waiting for, if there is one. */
export const awaitedModule = computed(() => largestFirst.findLast(({ needed }) => needed.value));

addEventListener("online", () => awaitedModule.peek()?.retry());
