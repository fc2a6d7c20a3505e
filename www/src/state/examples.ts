import { signal } from "@preact/signals";
import firstText from "../../../examples/01-fork-exit.bw?raw";

export interface Example {
  id: string;
  title: string;
  group: string;
  /** A sentence on what to watch. */
  watch: string;
  /** The tab that shows it best. */
  view?: string;
  source: string;
}

const HEADER_LINE = /^\/\/ (title|group|watch|view|check|strict|explore): *(.*)\r?\n/;

function read([path, text]: [string, string]): Example {
  const header: Record<string, string> = {};
  let rest = text;
  for (let line = HEADER_LINE.exec(rest); line; line = HEADER_LINE.exec(rest)) {
    const [whole, key = "", value = ""] = line;
    header[key] = key in header ? `${header[key]} ${value}` : value;
    rest = rest.slice(whole.length);
  }
  const id = path.replace(/^.*\/(\d+-)?|\.bw$/g, "");
  const { title = id, group = "Examples", watch = "", view } = header;
  return { id, title, group, watch, view, source: rest.trim() };
}

/** The page opens on this one. */
export const firstExample = read(["/fork-exit.bw", firstText]);

/** Only the first, until `loadExamples` has fetched the others. */
export const examples = signal([firstExample]);

export async function loadExamples() {
  const { files } = await import("./exampleFiles");
  if (examples.peek().length === 1) examples.value = Object.entries(files).map(read);
}
