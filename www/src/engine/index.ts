import { Engine } from "./client";
import { completeModule } from "./modules";

export type * from "../../wasm/busywait";
export { Crash, type Engine } from "./client";
export { awaitedModule } from "./modules";
export { type Answer, query, useQuery } from "./query";

/** For calls that answer at once, such as parsing and stepping. A cancelled call is left to finish. */
export const quick = new Engine(false);

/** For the checks and searches that views ask for. A cancelled call is stopped. */
export const background = new Engine(true);

/** For the verdict, so that a slow proof keeps nothing else waiting. */
export const judging = new Engine(true);

/** Fetches the complete module before it is needed. */
export async function warmUp() {
  await completeModule.fetch();
  await Promise.allSettled([quick, judging].map((engine) => engine.call("isLink", [""])));
}
