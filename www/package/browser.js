import load from "./busywait.js";

export { check, parse, step } from "./busywait.js";

export default async function init(module = new URL("busywait_bg.wasm", import.meta.url)) {
  await load({ module_or_path: module });
}
