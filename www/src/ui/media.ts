import { signal } from "@preact/signals";

/** Follows a media query, for a layout that CSS alone cannot make. */
export function media(query: string) {
  const list = matchMedia(query);
  const matches = signal(list.matches);
  list.addEventListener("change", () => (matches.value = list.matches));
  return matches;
}
