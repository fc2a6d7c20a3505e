import { readFile } from "node:fs/promises";
import load from "./busywait.js";

export { check, parse, step } from "./busywait.js";

export default async function init(module = readFile(new URL("busywait_bg.wasm", import.meta.url))) {
  await load({ module_or_path: module });
}
