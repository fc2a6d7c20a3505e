// Where this tab is in the lessons or a sheet, so that a reload comes back there.

import { effect, signal } from "@preact/signals";
import { openedLink } from "../links";
import { readStored, removeStored, writeStored } from "../storage";
import { screen } from "../view";
import { forgetLink } from "../work";

const VERSION = 1;
const RESUMED = ["lessons", "sheet", "answers", "teach"];

/** The open exercise, as the title of its sheet and its number there. */
export const place = signal<{ sheet: string; index: number } | undefined>(undefined);

/** Opens a sheet, or answers, from its text. */
export function showSheet(text: string, kind: "sheet" | "answers" = "sheet") {
  openedLink.value = { kind, program: undefined, text };
  screen.value = kind;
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
    if (last !== "sheet" && last !== "answers") screen.value = last;
    else if (typeof text === "string") showSheet(text, last);
  }
  effect(() => {
    const link = openedLink.value;
    if (link && !link.program && screen.value !== link.kind && location.hash === link.text) forgetLink();
    if (!RESUMED.includes(screen.value ?? "")) return removeStored("place", "sessionStorage");
    const sheetText = screen.value === link?.kind ? link?.text : undefined;
    writeStored(
      "place",
      VERSION,
      { screen: screen.value, text: sheetText, ...place.value },
      "sessionStorage",
    );
  });
}
