import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Plugin } from "vite";

const sha256 = (content: string | Uint8Array) => createHash("sha256").update(content).digest("base64");

/** Runs once the page and its files are final. */
function afterBundling(
  name: string,
  handler: Extract<Plugin["generateBundle"], (...values: never[]) => unknown>,
): Plugin {
  return { name, apply: "build", enforce: "post", generateBundle: { order: "post", handler } };
}

/** No script but our own, and no other host. Styles may be inline because CodeMirror writes them so. */
export function contentSecurityPolicy(singleFile: boolean) {
  return afterBundling("content-security-policy", (_, bundle) => {
    const page = bundle["index.html"];
    if (page?.type !== "asset") throw new Error("index.html was not built");
    // The minifier leaves NUL in strings as it is, and an HTML parser would replace it and so change the hash.
    const html = String(page.source).replaceAll("\0", "\\x00");
    const inline = [...html.matchAll(/<script[^>]*>([\s\S]*?)<\/script>/g)].flatMap(([, code]) =>
      code ? [`'sha256-${sha256(code)}'`] : [],
    );
    const own = singleFile ? "data:" : "'self'";
    const policy = [
      "default-src 'none'",
      `script-src ${singleFile ? "" : "'self' "}${inline.join(" ")} 'wasm-unsafe-eval'`,
      "worker-src 'self' blob:",
      "style-src 'self' 'unsafe-inline'",
      "img-src data: blob:",
      `font-src ${own}`,
      `connect-src ${own}`,
      "base-uri 'none'",
      "form-action 'none'",
    ].join("; ");
    const tag = `<meta http-equiv="Content-Security-Policy" content="${policy}" />`;
    page.source = html.replace(/<meta charset[^>]*>/, (charset) => `${charset}\n    ${tag}`);
  });
}

/** Writes the service worker, with the hash of each of the site's files as it was written to the disk. */
export function offline(): Plugin {
  return {
    name: "offline",
    apply: "build",
    writeBundle({ dir = "" }, bundle) {
      const files = Object.values(bundle);
      const hashes = files.map(({ fileName }) => [fileName, sha256(readFileSync(join(dir, fileName)))]);
      const body = readFileSync(new URL("offline-worker.js", import.meta.url), "utf8");
      const constants = {
        VERSION: sha256(hashes.join() + body),
        ENTRY: files.find((file) => file.type === "chunk" && file.isEntry)?.fileName,
        HASHES: Object.fromEntries(hashes),
      };
      const head = Object.entries(constants).map(
        ([name, value]) => `const ${name} = ${JSON.stringify(value)};\n`,
      );
      writeFileSync(join(dir, "offline.js"), head.join("") + body);
    },
  };
}

/** Puts `start.js` into the page itself, since it has to run where no other script can be loaded. */
export function startScript(): Plugin {
  const children = readFileSync(new URL("start.js", import.meta.url), "utf8").replaceAll("\r", "");
  return { name: "start-script", transformIndexHtml: () => [{ tag: "script", children, injectTo: "body" }] };
}

/** The value of BUSYWAIT_URL, which must be an address that a fragment can be added to. */
export function checkedAddress(setting = "") {
  if (setting === "") return "";
  if (!/^https?:\/\/[^#\s]+$/.test(setting) || !URL.canParse(setting)) {
    throw new Error(`BUSYWAIT_URL must look like https://example.org/busywait/, but is ${setting}`);
  }
  return new URL(setting).href;
}
