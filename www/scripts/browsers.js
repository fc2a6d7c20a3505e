// Finds the browsers that the tests drive. As a program, it succeeds if the named one is there.

import { execFileSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "@playwright/test";

const DOWNLOADS = fileURLToPath(new URL("../../.tools/browsers", import.meta.url));

/** @param {string[]} names */
function onPath(names) {
  const directories = (process.env.PATH ?? "").split(delimiter);
  return names.flatMap((name) => directories.map((directory) => join(directory, name)));
}

function findChromium() {
  return [
    process.env.CHROMIUM ?? "",
    ...onPath(["google-chrome", "chromium", "chromium-browser"]),
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    chromium.executablePath(),
  ].find(existsSync);
}

export function findFirefox() {
  const downloaded = existsSync(DOWNLOADS) ? readdirSync(DOWNLOADS, { recursive: true }).map(String) : [];
  return [
    process.env.FIREFOX ?? "",
    ...onPath(["firefox-esr", "firefox"]),
    "/Applications/Firefox.app/Contents/MacOS/firefox",
    ...downloaded
      .filter((path) => /(firefox|MacOS)\/firefox$/.test(path))
      .map((path) => join(DOWNLOADS, path)),
  ].find(existsSync);
}

export function chromiumOptions() {
  return { executablePath: findChromium(), args: ["--disable-gpu", "--disable-quic"] };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [name, download] = process.argv.slice(2);
  if (download) {
    const command =
      name === "firefox"
        ? ["browsers", "install", "firefox@stable", "--path", DOWNLOADS]
        : ["playwright", "install", "chromium"];
    execFileSync("npx", ["--no", "--", ...command], { stdio: "inherit" });
  }
  process.exit((name === "firefox" ? findFirefox() : findChromium()) ? 0 : 1);
}
