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

const files = import.meta.glob<string>("../../../examples/*.bw", {
  query: "?raw",
  import: "default",
  eager: true,
});

/** In the order of their file names. The page opens on the first. */
export const examples = Object.entries(files).map(read);
