import { signal } from "@preact/signals";
import { bestModule, completeModule, type Download } from "./modules";
import type { Arguments, Name, Reply, Request, Result } from "./protocol";
import EngineWorker from "./worker?worker&inline";

/** How long a cancelled call may go on before its worker is replaced, which loses the module's caches. */
const GRACE_MS = 150;

/** The module panicked or ran out of memory. The next call gets a fresh one. */
export class Crash extends Error {}

interface Job {
  request: Request;
  /** The module that it waits for, because a smaller one could not answer. */
  needs?: Download;
  cancelled?: boolean;
  resolve(value: unknown): void;
  reject(reason: unknown): void;
}

/**
 * Calls the module's exports in a worker, one at a time and in order, except that a call which waits for a
 * larger module lets others pass. The worker may be replaced between any two calls, so whatever an export keeps
 * must be a cache that its arguments can rebuild.
 */
export class Engine {
  private worker: Worker | undefined;
  private waiting: Job[] = [];
  private running: Job | undefined;
  private loaded: Download | undefined;

  /** How many conditions the proof in the present call has asked the solver. */
  readonly progress = signal(0);

  /** Called when a larger module has taken over, with none of the caches of the one before. */
  onUpgrade: (() => void) | undefined;

  constructor(private readonly interruptible: boolean) {}

  /** Aborting rejects the call with the abort's reason, and stops it even in mid-run. */
  call<N extends Name>(name: N, values: Arguments<N>, abort?: AbortSignal): Promise<Result<N>> {
    return new Promise((resolve, reject) => {
      abort?.throwIfAborted();
      const job: Job = { request: { name, arguments: values }, resolve: resolve as Job["resolve"], reject };
      abort?.addEventListener("abort", () => this.cancel(job, abort.reason), { once: true });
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
    const job = this.waiting.find(({ needs }) => !needs || needs.module);
    if (this.running || !job) return;
    this.waiting = this.waiting.filter((other) => other !== job);
    void this.send(job);
  }

  private async send(job: Job) {
    this.running = job;
    const loaded = bestModule();
    const module = await loaded.need();
    if (this.running !== job) return;
    try {
      const upgraded = this.loaded !== undefined && this.loaded !== loaded;
      if (upgraded || !this.worker) this.startWorker(module);
      this.loaded = loaded;
      this.worker?.postMessage(job.request);
      if (upgraded) this.onUpgrade?.();
    } catch (error) {
      this.finish({ error: `the checker could not be started (${error})`, crashed: true });
    }
  }

  private startWorker(module: WebAssembly.Module) {
    this.worker?.terminate();
    const worker = new EngineWorker();
    worker.onmessage = ({ data }: MessageEvent<Reply>) => worker === this.worker && this.finish(data);
    worker.onerror = (event) => {
      event.preventDefault();
      if (worker === this.worker)
        this.finish({ error: event.message || "the worker stopped", crashed: true });
    };
    worker.postMessage({ module } satisfies Request);
    this.worker = worker;
  }

  private finish(reply: Reply): void {
    const job = this.running;
    if ("progress" in reply) {
      this.progress.value = reply.progress;
      return;
    }
    const larger = this.loaded?.larger;
    const crashed = "error" in reply && reply.crashed;
    // A small module traps wherever code was cut out of it.
    if (larger && (crashed || "missing" in reply)) {
      if (job && !job.cancelled) this.waitFor(job, crashed ? larger : completeModule);
    } else if ("missing" in reply) job?.reject(new Crash("the checker is older than the page"));
    else if ("value" in reply) job?.resolve(reply.value);
    else job?.reject(crashed ? new Crash(reply.error) : new Error(reply.error));
    if (crashed) this.replaceWorker();
    else this.goOn();
  }

  private waitFor(job: Job, module: Download) {
    job.needs = module;
    const firstOther = this.waiting.findIndex((other) => !other.needs);
    this.waiting.splice(firstOther < 0 ? this.waiting.length : firstOther, 0, job);
    void module.need().then(() => this.next());
  }

  private replaceWorker() {
    this.worker?.terminate();
    this.worker = undefined;
    this.goOn();
  }

  private goOn() {
    this.progress.value = 0;
    this.running = undefined;
    this.next();
  }
}
