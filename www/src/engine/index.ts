import { Engine } from "./client";
import { fullModule } from "./modules";

export type * from "../../wasm/busywait";
export { Crash } from "./client";
export { type Answer, query, useQuery } from "./query";

/** For calls that answer at once, such as parsing and stepping. A cancelled call is left to finish. */
export const quick = new Engine(false);

/** For checks and searches. A cancelled call is stopped. */
export const background = new Engine(true);

/** Fetches the full module before it is needed. If that fails, the first call that needs it tries again. */
export async function warmUp() {
  try {
    await fullModule();
    await Promise.all([quick, background].map((engine) => engine.call("isLink", [""])));
  } catch {
    // Reported by that call.
  }
}
