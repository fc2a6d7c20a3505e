// Packs what is built for release: `node package.js site|single-file|npm DIRECTORY`.

import { execFileSync } from "node:child_process";
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { zipSync } from "fflate";
import { build } from "vite";
import { DIST } from "./server.js";

const WWW = fileURLToPath(new URL("..", import.meta.url));
const ROOT = join(WWW, "..");

function site(output) {
  const names = readdirSync(DIST, { recursive: true }).filter((name) => statSync(join(DIST, name)).isFile());
  const files = names.map((name) => [
    `busywait/${name.replaceAll("\\", "/")}`,
    readFileSync(join(DIST, name)),
  ]);
  writeFileSync(join(output, "busywait-site.zip"), zipSync(Object.fromEntries(files)));
}

async function singleFile(output, scratch) {
  await build({
    root: WWW,
    mode: "single-file",
    logLevel: "warn",
    build: { outDir: scratch, emptyOutDir: true },
  });
  cpSync(join(scratch, "index.html"), join(output, "busywait.html"));
}

function npm(output, scratch) {
  cpSync(join(WWW, "package"), scratch, { recursive: true });
  for (const name of ["busywait.js", "busywait_bg.wasm"]) {
    cpSync(join(WWW, "wasm", name), join(scratch, name));
  }
  // The loader's own types come last. They need the DOM library, and `index.d.ts` replaces them.
  const [types] = readFileSync(join(WWW, "wasm/busywait.d.ts"), "utf8").split("export type InitInput");
  writeFileSync(join(scratch, "busywait.d.ts"), types);
  for (const name of readdirSync(ROOT).filter((name) => name.startsWith("LICENSE"))) {
    cpSync(join(ROOT, name), join(scratch, name));
  }
  const manifest = {
    name: "busywait",
    version: /^version = "(.*)"/m.exec(readFileSync(join(ROOT, "Cargo.toml"), "utf8"))[1],
    description: "Parses, checks and steps concurrent programs that busy-wait.",
    license: "MIT OR Apache-2.0",
    type: "module",
    types: "./index.d.ts",
    exports: {
      ".": { types: "./index.d.ts", node: "./node.js", default: "./browser.js" },
      "./busywait_bg.wasm": "./busywait_bg.wasm",
      "./package.json": "./package.json",
    },
  };
  writeFileSync(join(scratch, "package.json"), JSON.stringify(manifest, null, 2));
  execFileSync("npm", ["pack", "--silent", "--pack-destination", output], { cwd: scratch });
}

const [what, directory] = process.argv.slice(2);
const scratch = mkdtempSync(join(tmpdir(), "busywait-"));
try {
  mkdirSync(directory, { recursive: true });
  await { site, "single-file": singleFile, npm }[what](resolve(directory), scratch);
} finally {
  rmSync(scratch, { recursive: true });
}
