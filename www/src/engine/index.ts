import { Engine } from "./client";

export type * from "../../wasm/busywait";
export { Crash } from "./client";
export { type Answer, query, useQuery } from "./query";

/** For calls that answer at once, such as parsing and stepping. A cancelled call is left to finish. */
export const quick = new Engine(false);

/** For checks and searches. A cancelled call is stopped. */
export const background = new Engine(true);
