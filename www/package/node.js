import { readFile } from "node:fs/promises";
import load from "./busywait.js";

export { check, parse, step } from "./busywait.js";

/** Node's `fetch` reads no files, so a path or a `file:` URL is read here. */
function read(module) {
  const isAddress = typeof module === "string" || module instanceof URL;
  if (!isAddress || /^(https?|data|blob):/i.test(module)) return module;
  return readFile(/^file:/i.test(module) ? new URL(module) : module);
}

export default async function init(module = new URL("busywait_bg.wasm", import.meta.url)) {
  await load({ module_or_path: await read(module) });
}
