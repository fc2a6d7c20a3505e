export type * from "./busywait.js";
export { check, parse, step } from "./busywait.js";

/** Loads the module, by default from beside this file. Await it once, before any other call. */
export default function init(module?: string | URL | BufferSource | WebAssembly.Module): Promise<void>;
