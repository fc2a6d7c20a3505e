// The lecturer's copy of a sheet, and what was handed in. They last as long as the tab, also through a reload.

import { background, Crash, quick, type Submission } from "../../engine";
import { publicAddress } from "../address";
import { finishedSheet } from "./authoring";
import { keep } from "./kept";

/** A byte more than the core reads, so that it refuses a larger file itself. */
const LARGEST_FILE = (32 << 20) + 1;

interface Inputs {
  /** Where the lecturer's copy comes from. The draft is the sheet that is being written, as it is now. */
  origin: "draft" | "file" | "link";
  sheet: string;
  pasted: string;
  fromFiles: Submission[];
}

function acceptInputs(record: Record<string, unknown>) {
  const { origin, sheet, pasted, fromFiles } = record;
  const isWhole =
    [origin, sheet, pasted].every((text) => typeof text === "string") && Array.isArray(fromFiles);
  return isWhole ? ({ origin, sheet, pasted, fromFiles } as Inputs) : undefined;
}

const NOTHING: Inputs = { origin: "link", sheet: "", pasted: "", fromFiles: [] };

export const inputs = keep("grading", NOTHING, acceptInputs, "sessionStorage");

/** Which half of Teach is open. */
export const job = keep(
  "teaching",
  { name: "author" },
  ({ name }) => ({ name: String(name) }),
  "sessionStorage",
);

/** Null until one is given. */
export async function ownCopy({ origin, sheet }: Inputs) {
  if (origin === "draft") return finishedSheet();
  return sheet.trim() || origin === "file" ? quick.call("openSheet", [sheet]) : null;
}

function failed(source: string): Submission {
  const text = "busywait failed on this because of a bug. Please look at it yourself, and report the bug.";
  return { source, text, readable: false };
}

/** A crash stops the whole module. The submissions that cause it are then found by halving, and get their own rows. */
export async function gradeAll(sheet: string, { pasted, fromFiles }: Inputs, abandoned: AbortSignal) {
  const grade = (some: Submission[]) =>
    background.call("grade", [sheet, some, publicAddress() ?? ""], abandoned);
  const unlessCrash = (error: unknown) => {
    if (!(error instanceof Crash)) throw error;
  };
  async function withoutCrashes(some: Submission[]): Promise<Submission[]> {
    if (await grade(some).catch(unlessCrash)) return some;
    if (some.length <= 1) return some.map(({ source }) => failed(source));
    const half = some.length >> 1;
    return [...(await withoutCrashes(some.slice(0, half))), ...(await withoutCrashes(some.slice(half)))];
  }
  const file = new File([pasted], "pasted");
  const all = [...fromFiles, ...(pasted.trim() ? await submissionsIn({ path: file.name, file }) : [])];
  const grades = await grade(all).catch(unlessCrash);
  if (grades) return grades;
  // If the sheet alone causes it, no submission is to blame.
  await grade([]);
  return grade(await withoutCrashes(all));
}

interface Found {
  path: string;
  /** Or why there is none. */
  file: File | string;
}

/** In the order in which the command line goes through a folder. */
function byPath({ path: one }: Found, { path: other }: Found) {
  return one.replaceAll("/", "\0") < other.replaceAll("/", "\0") ? -1 : 1;
}

async function submissionsIn({ path, file }: Found): Promise<Submission[]> {
  try {
    if (typeof file === "string") throw new Error(file);
    return await background.call("findSubmissions", [
      path,
      new Uint8Array(await file.slice(0, LARGEST_FILE).arrayBuffer()),
    ]);
  } catch (error) {
    return [{ source: path, text: (error as Error).message, readable: false }];
  }
}

async function add(files: Found[]) {
  const found: Submission[] = [];
  const isClutter = ({ path }: Found) => path.split("/").includes("__MACOSX");
  for (const file of files.sort(byPath)) if (!isClutter(file)) found.push(...(await submissionsIn(file)));
  inputs.update({ fromFiles: [...inputs.value.peek().fromFiles, ...found] });
}

export function addFiles(files: File[]) {
  return add(files.map((file) => ({ path: file.webkitRelativePath || file.name, file })));
}

async function filesUnder(entry: FileSystemEntry): Promise<Found[]> {
  const path = entry.fullPath.slice(1);
  try {
    if (entry.isFile)
      return [
        {
          path,
          file: await new Promise<File>((...settle) => (entry as FileSystemFileEntry).file(...settle)),
        },
      ];
    const reader = (entry as FileSystemDirectoryEntry).createReader();
    const next = () => new Promise<FileSystemEntry[]>((...settle) => reader.readEntries(...settle));
    const found: Found[] = [];
    // A folder is listed a hundred entries at a time.
    for (let entries = await next(); entries.length > 0; entries = await next()) {
      for (const inner of entries) found.push(...(await filesUnder(inner)));
    }
    return found.length > 0 ? found : [{ path, file: "The folder is empty." }];
  } catch {
    return [{ path, file: "It cannot be read." }];
  }
}

export async function addDropped({ items, files }: DataTransfer) {
  const entries = [...items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  if (entries.length === 0) return addFiles([...files]);
  return add((await Promise.all(entries.map(filesUnder))).flat());
}
