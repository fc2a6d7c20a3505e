import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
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
    const inline = [...html.matchAll(/<script[^>]*>([\s\S]*?)<\/script>/g)].map(
      ([, code = ""]) => `'sha256-${sha256(code)}'`,
    );
    const own = singleFile ? "data:" : "'self'";
    const policy = [
      "default-src 'none'",
      `script-src ${singleFile ? inline.join(" ") : "'self'"} 'wasm-unsafe-eval'`,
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

/** Writes the service worker, with the list of the site's files. */
export function offline() {
  return afterBundling("offline", function (_, bundle) {
    const files = Object.values(bundle);
    const constants = {
      VERSION: sha256(files.map((file) => sha256(file.type === "asset" ? file.source : file.code)).join()),
      ENTRY: files.find((file) => file.type === "chunk" && file.isEntry)?.fileName,
      FILES: files.map((file) => file.fileName),
    };
    const head = Object.entries(constants).map(
      ([name, value]) => `const ${name} = ${JSON.stringify(value)};\n`,
    );
    const body = readFileSync(new URL("offline-worker.js", import.meta.url), "utf8");
    this.emitFile({ type: "asset", fileName: "offline.js", source: head.join("") + body });
  });
}

/** The value of BUSYWAIT_URL, which must be an address that a fragment can be added to. */
export function checkedAddress(setting = "") {
  if (setting === "") return "";
  if (!/^https?:\/\/[^#\s]+$/.test(setting) || !URL.canParse(setting)) {
    throw new Error(`BUSYWAIT_URL must look like https://example.org/busywait/, but is ${setting}`);
  }
  return new URL(setting).href;
}
