import moduleUrl from "../../wasm/busywait_bg.wasm?url";
import type { Arguments, Name, Reply, Request, Result } from "./protocol";
import EngineWorker from "./worker?worker&inline";

/** How long a cancelled call may go on before its worker is replaced, which loses the module's caches. */
const GRACE_MS = 150;

/** The module panicked, ran out of memory or could not be loaded. The next call gets a fresh one. */
export class Crash extends Error {}

interface Job {
  request: Request;
  resolve(value: unknown): void;
  reject(reason: unknown): void;
}

let compiled: Promise<WebAssembly.Module> | undefined;

async function compile() {
  const response = await fetch(moduleUrl);
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  // Not streamed, because many course servers send wasm with the wrong type.
  return WebAssembly.compile(await response.arrayBuffer());
}

/**
 * Calls the module's exports in a worker, one at a time and in order. The worker may be replaced between any
 * two calls, so whatever an export keeps must be a cache that its arguments can rebuild.
 */
export class Engine {
  private worker: Worker | undefined;
  private waiting: Job[] = [];
  private running: Job | undefined;

  /** Aborting `signal` rejects the call with the signal's reason, and stops it even in mid-run. */
  call<N extends Name>(name: N, values: Arguments<N>, signal?: AbortSignal): Promise<Result<N>> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const job: Job = { request: { name, arguments: values }, resolve: resolve as Job["resolve"], reject };
      signal?.addEventListener("abort", () => this.cancel(job, signal.reason), { once: true });
      this.waiting.push(job);
      void this.next();
    });
  }

  /** Gives the worker's memory back, which wasm never does by itself. */
  release() {
    if (!this.running && this.waiting.length === 0) this.replaceWorker();
  }

  constructor(private readonly interruptible: boolean) {}

  private cancel(job: Job, reason: unknown) {
    job.reject(reason);
    this.waiting = this.waiting.filter((other) => other !== job);
    if (this.running !== job || !this.interruptible) return;
    setTimeout(() => this.running === job && this.replaceWorker(), GRACE_MS);
  }

  private async next() {
    const job = this.running ? undefined : this.waiting.shift();
    if (!job) return;
    this.running = job;
    try {
      compiled ??= compile();
      const module = await compiled;
      if (this.running !== job) return;
      this.worker ??= this.startWorker(module);
      this.worker.postMessage(job.request);
    } catch (error) {
      compiled = undefined;
      if (this.running === job)
        this.finish({ error: `the checker could not be loaded (${error})`, crashed: true });
    }
  }

  private startWorker(module: WebAssembly.Module) {
    const worker = new EngineWorker();
    worker.onmessage = ({ data }: MessageEvent<Reply>) => worker === this.worker && this.finish(data);
    worker.onerror = (event) => {
      event.preventDefault();
      if (worker === this.worker)
        this.finish({ error: event.message || "the worker stopped", crashed: true });
    };
    worker.postMessage({ module } satisfies Request);
    return worker;
  }

  private finish(reply: Reply) {
    if ("value" in reply) this.running?.resolve(reply.value);
    else this.running?.reject(reply.crashed ? new Crash(reply.error) : new Error(reply.error));
    if ("error" in reply && reply.crashed) return this.replaceWorker();
    this.running = undefined;
    void this.next();
  }

  private replaceWorker() {
    this.worker?.terminate();
    this.worker = undefined;
    this.running = undefined;
    void this.next();
  }
}
