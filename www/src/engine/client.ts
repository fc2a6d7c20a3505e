import { bestModule, fullModule, type Loaded } from "./modules";
import type { Arguments, Name, Reply, Request, Result } from "./protocol";
import EngineWorker from "./worker?worker&inline";

/** How long a cancelled call may go on before its worker is replaced, which loses the module's caches. */
const GRACE_MS = 150;

/** The module panicked or ran out of memory. The next call gets a fresh one. */
export class Crash extends Error {}

interface Job {
  request: Request;
  /** The starter lacks this export. */
  needsFull?: boolean;
  cancelled?: boolean;
  resolve(value: unknown): void;
  reject(reason: unknown): void;
}

/**
 * Calls the module's exports in a worker, one at a time and in order, except that a call which waits for the
 * full module lets others pass. The worker may be replaced between any two calls, so whatever an export keeps
 * must be a cache that its arguments can rebuild.
 */
export class Engine {
  private worker: Worker | undefined;
  private waiting: Job[] = [];
  private running: Job | undefined;
  private loaded: Loaded | undefined;

  /** Called when the full module has taken over from the starter, with none of its caches. */
  onUpgrade: (() => void) | undefined;

  constructor(private readonly interruptible: boolean) {}

  /** Aborting `signal` rejects the call with the signal's reason, and stops it even in mid-run. */
  call<N extends Name>(name: N, values: Arguments<N>, signal?: AbortSignal): Promise<Result<N>> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const job: Job = { request: { name, arguments: values }, resolve: resolve as Job["resolve"], reject };
      signal?.addEventListener("abort", () => this.cancel(job, signal.reason), { once: true });
      this.waiting.push(job);
      this.next();
    });
  }

  /** Gives the worker's memory back, which wasm never does by itself. */
  release() {
    if (!this.running && this.waiting.length === 0) this.replaceWorker();
  }

  private cancel(job: Job, reason: unknown) {
    job.reject(reason);
    job.cancelled = true;
    this.waiting = this.waiting.filter((other) => other !== job);
    if (this.running !== job || !this.interruptible) return;
    setTimeout(() => this.running === job && this.replaceWorker(), GRACE_MS);
  }

  private next() {
    const job = this.waiting.find(({ needsFull }) => !needsFull || fullModule.loaded);
    if (this.running || !job) return;
    this.waiting = this.waiting.filter((other) => other !== job);
    void this.send(job);
  }

  private async send(job: Job) {
    this.running = job;
    const loaded = await bestModule();
    if (this.running !== job) return;
    try {
      const upgraded = this.loaded?.full === false && loaded.full;
      if (upgraded || !this.worker) this.startWorker(loaded);
      this.worker?.postMessage(job.request);
      if (upgraded) this.onUpgrade?.();
    } catch (error) {
      this.finish({ error: `the checker could not be started (${error})`, crashed: true });
    }
  }

  private startWorker(loaded: Loaded) {
    this.worker?.terminate();
    const worker = new EngineWorker();
    worker.onmessage = ({ data }: MessageEvent<Reply>) => worker === this.worker && this.finish(data);
    worker.onerror = (event) => {
      event.preventDefault();
      if (worker === this.worker)
        this.finish({ error: event.message || "the worker stopped", crashed: true });
    };
    worker.postMessage(loaded satisfies Request);
    this.worker = worker;
    this.loaded = loaded;
  }

  private finish(reply: Reply): void {
    const job = this.running;
    if ("needsFull" in reply && this.loaded?.full) {
      this.finish({ error: "the checker is older than the page", crashed: true });
      return;
    }
    if ("needsFull" in reply) {
      if (job && !job.cancelled) this.waitForFull(job);
      this.goOn();
      return;
    }
    if ("value" in reply) job?.resolve(reply.value);
    else job?.reject(reply.crashed ? new Crash(reply.error) : new Error(reply.error));
    if ("error" in reply && reply.crashed) this.replaceWorker();
    else this.goOn();
  }

  private waitForFull(job: Job) {
    job.needsFull = true;
    const firstOther = this.waiting.findIndex((other) => !other.needsFull);
    this.waiting.splice(firstOther < 0 ? this.waiting.length : firstOther, 0, job);
    void fullModule.need().then(() => this.next());
  }

  private replaceWorker() {
    this.worker?.terminate();
    this.worker = undefined;
    this.goOn();
  }

  private goOn() {
    this.running = undefined;
    this.next();
  }
}
