/** The text of each example by its path, in the order of the file names. `examples.ts` loads this when needed. */
export const files = import.meta.glob<string>("../../../examples/*.bw", {
  query: "?raw",
  import: "default",
  eager: true,
});
