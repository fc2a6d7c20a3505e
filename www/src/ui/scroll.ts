/** Scrolls a frame, and never the page, as little as is needed to show a part of it. */
export function scrollWithin(
  frame: Element | null | undefined,
  part: Element | null | undefined,
  margin = 0,
) {
  if (!frame || !part) return;
  const [outer, inner] = [frame.getBoundingClientRect(), part.getBoundingClientRect()];
  const down = Math.max(0, inner.bottom + margin - outer.top - frame.clientHeight);
  frame.scrollTop += Math.min(down, inner.top - margin - outer.top);
}
