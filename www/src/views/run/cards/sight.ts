// Every card's wait changes at every step. In a crowded pool only those that are scrolled into view are drawn.

import { signal } from "@preact/signals";
import type { RefObject } from "preact";
import { useEffect } from "preact/hooks";

export const outOfSight = signal<ReadonlySet<number>>(new Set());

/** `cards` must change whenever the pool's cards do. */
export function useSight(pool: RefObject<HTMLElement | null>, cards: string | undefined) {
  useEffect(() => {
    if (outOfSight.peek().size > 0) outOfSight.value = new Set();
    const root = pool.current;
    if (!root || cards === undefined) return;
    const observer = new IntersectionObserver(
      (entries) => {
        const hidden = new Set(outOfSight.peek());
        for (const { target, isIntersecting } of entries) {
          hidden[isIntersecting ? "delete" : "add"](Number(target.getAttribute("data-thread")));
        }
        outOfSight.value = hidden;
      },
      { root },
    );
    for (const card of root.children) observer.observe(card);
    return () => observer.disconnect();
  }, [pool, cards]);
}
