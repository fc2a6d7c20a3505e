// Where this tab is in the lessons or a sheet, so that a reload comes back there.

import { effect, signal } from "@preact/signals";
import { openedLink } from "../links";
import { readStored, removeStored, writeStored } from "../storage";
import { screen } from "../view";
import { forgetLink } from "../work";

const VERSION = 1;
const RESUMED = ["lessons", "sheet", "teach"];

/** The open exercise, as the title of its sheet and its number there. */
export const place = signal<{ sheet: string; index: number } | undefined>(undefined);

/** Opens a sheet from its text. */
export function showSheet(text: string) {
  openedLink.value = { kind: "sheet", program: undefined, text };
  screen.value = "sheet";
}

export function startKeepingPlace() {
  const stored = readStored("place", VERSION, (record) => record, "sessionStorage");
  const {
    screen: last,
    text,
    sheet,
    index,
  } = stored.state === "found" ? stored.value : ({} as Record<string, unknown>);
  if (typeof sheet === "string" && typeof index === "number") place.value = { sheet, index };
  if (location.hash.length <= 1 && typeof last === "string" && RESUMED.includes(last)) {
    if (last !== "sheet") screen.value = last;
    else if (typeof text === "string") showSheet(text);
  }
  effect(() => {
    const link = openedLink.value;
    if (link && !link.program && screen.value !== link.kind && location.hash === link.text) forgetLink();
    if (!RESUMED.includes(screen.value ?? "")) return removeStored("place", "sessionStorage");
    const sheetText = screen.value === "sheet" ? link?.text : undefined;
    writeStored(
      "place",
      VERSION,
      { screen: screen.value, text: sheetText, ...place.value },
      "sessionStorage",
    );
  });
}
