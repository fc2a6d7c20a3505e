import type { Loader } from "../ui";

/** A screen stands in place of the playground, and is built from its parts: see `shell/Workspace`. */
interface Screen {
  id: string;
  /** The name of its button in the header, if it has one. */
  button?: { label: string; side: "left" | "right" };
  /** Whether it takes the whole window, without the header. */
  bare?: boolean;
  load: Loader;
}

export const screens: Screen[] = [
  {
    id: "lessons",
    button: { label: "Lessons", side: "left" },
    load: async () => (await import("./classroom/Lessons")).Lessons,
  },
  {
    id: "teach",
    button: { label: "Teach", side: "left" },
    load: async () => (await import("./classroom/Teach")).Teach,
  },
  { id: "sheet", load: async () => (await import("./classroom/Sheet")).Sheet },
  { id: "answers", load: async () => (await import("./classroom/Answers")).Answers },
  {
    id: "lecture",
    button: { label: "Present", side: "right" },
    bare: true,
    load: async () => (await import("./lecture/Lecture")).Lecture,
  },
  { id: "embed", bare: true, load: async () => (await import("./lecture/Embed")).Embed },
];
