// The lecturer's copy of a sheet, what was handed in, and the marks. None of it is stored.

import { computed, signal } from "@preact/signals";
import { background, type OpenedSheet, query, quick, type Submission } from "../../engine";
import { publicAddress } from "../address";

/** A byte more than the core reads, so that it refuses a larger file itself. */
const LARGEST_FILE = (32 << 20) + 1;

export const ownCopy = signal<OpenedSheet | undefined>(undefined);
export const pasted = signal("");
export const fromFiles = signal<Submission[]>([]);

const fromPaste = query(quick, "findSubmissions", () =>
  pasted.value.trim() ? ["pasted", new TextEncoder().encode(pasted.value)] : undefined,
);

const submissions = computed(() => [...fromFiles.value, ...(fromPaste.value.value ?? [])]);

export const grades = query(background, "grade", () =>
  ownCopy.value && submissions.value.length > 0
    ? [ownCopy.value.file, submissions.value, publicAddress() ?? ""]
    : undefined,
);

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
  for (const file of files.sort(byPath)) found.push(...(await submissionsIn(file)));
  fromFiles.value = [...fromFiles.peek(), ...found];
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
