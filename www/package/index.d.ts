export type * from "./busywait.js";
export { check, parse, step } from "./busywait.js";

/**
 * Loads the module, by default from beside this file. Await it once, before any other call.
 *
 * @param module Its address as a string or a `URL`, its bytes, or a `WebAssembly.Module`. In Node, also a path.
 */
export default function init(module?: string | object): Promise<void>;
