// Holds docs/paper.md to the code, the tests and the playground that it points at.

import { existsSync, readFileSync } from "node:fs";
import { ruleGroups } from "../src/ui/glossary/rules";
import { expect, test } from "./fixture";

const DOCS = "../docs/";
const PLAYGROUND = "http://localhost:8420/";

const manual = readFileSync(`${DOCS}paper.md`, "utf8");
const targets = new Map(
  [...manual.matchAll(/^\[([\w-]+)\]: (\S+)(?: "Look for: (.*)")?$/gm)].map(
    ([, label = "", address = "", phrases]) => [label, { address, phrases: phrases?.split(", ") ?? [] }],
  ),
);

/** The links in a piece of the page, each with its words and its address. */
function links(text: string) {
  return [...text.matchAll(/\[([^\]]+)\](?:\[([\w-]+)\]|\(([^)]+)\))/g)].map(
    ([, words = "", label = "", inline]) => ({
      words,
      label,
      address: inline ?? targets.get(label)?.address ?? `no such label: ${label}`,
    }),
  );
}

/** Whether a file defines what a link's words name: `Type::item`, or with `isTest` a test. */
function defines(file: string, words: string, isTest: boolean) {
  const source = readFileSync(DOCS + file, "utf8");
  const before = isTest ? "#\\[test\\]\\s+fn" : "\\b(fn|struct|enum|type)";
  const names = words.replaceAll("`", "").split("::");
  return names.every((name) => new RegExp(`${before} ${name}\\b`).test(source));
}

test("every item names code and a test that exist, and a link to the playground", () => {
  const rows = manual.split("\n").filter((line) => line.startsWith("| ") && line.includes("`]["));
  const items = rows.map((row) => row.split(" | ")).filter((cells) => cells.length >= 4);
  expect(items.length).toBeGreaterThan(40);
  for (const [item, code = "", ...rest] of items) {
    // Some tables have a column of Coq names too. The Coq tests check that those are defined.
    const [tests = "", shown = ""] = rest.slice(-2);
    for (const cell of [code, ...rest]) expect(links(cell), item).not.toEqual([]);
    for (const { address, words } of links(code)) expect(defines(address, words, false), words).toBe(true);
    for (const { address, words } of links(tests)) expect(defines(address, words, true), words).toBe(true);
    for (const { address } of links(shown)) expect(address).toContain(`${PLAYGROUND}#`);
  }
  const named = items.map(([item]) => item).join();
  const papers = ruleGroups.filter(({ title }) => !title.includes("memory"));
  for (const name of papers.flatMap(({ rules }) => Object.keys(rules)))
    expect(named).toMatch(new RegExp(` ${name}\\b`));
});

test("every label is used, and every file exists", () => {
  const all = links(manual);
  expect([...targets.keys()].filter((label) => !all.some((link) => link.label === label))).toEqual([]);
  expect(all.filter(({ address }) => !address.startsWith("http") && !existsSync(DOCS + address))).toEqual([]);
});

test("every playground link replays whole, and shows what its title says", async ({ app, page, site }) => {
  test.slow();
  for (const [label, { address, phrases }] of targets) {
    if (!address.startsWith(PLAYGROUND)) continue;
    expect(phrases, label).not.toEqual([]);
    await page.goto("about:blank");
    await page.goto(address.replace(PLAYGROUND, site));
    await expect(app.verdict, label).toHaveAttribute("aria-busy", "false");
    await expect(page.getByRole("region", { name: "The run" }), label).toBeVisible();
    for (const phrase of phrases) await expect.soft(page.getByRole("main"), label).toContainText(phrase);
    await expect(page.getByRole("main"), label).not.toContainText("cannot be replayed");
    await expect(page.getByRole("alert"), label).toHaveCount(0);
  }
});
