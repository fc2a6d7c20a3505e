const COLOURS = 8;

/** The colour of a thread wherever it appears, as a CSS value. */
export function threadColour(id: number) {
  return `var(--thread-${id % COLOURS})`;
}
