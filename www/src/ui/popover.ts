import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";

const MARGIN = 8;

function place(panel: HTMLElement, anchor: DOMRect) {
  const below = innerHeight - anchor.bottom - 2 * MARGIN;
  const above = anchor.top - 2 * MARGIN;
  const goesBelow = panel.scrollHeight <= below || below >= above;
  panel.style.maxHeight = `${goesBelow ? below : above}px`;
  const top = goesBelow ? anchor.bottom + MARGIN / 2 : anchor.top - MARGIN / 2 - panel.offsetHeight;
  const rightmost = document.documentElement.clientWidth - panel.offsetWidth - MARGIN;
  panel.style.top = `${top}px`;
  panel.style.left = `${Math.max(MARGIN, Math.min(anchor.left, rightmost))}px`;
}

/** A native popover beside its button. The browser closes it on Escape or a click elsewhere. */
export function usePopover<Panel extends HTMLElement>() {
  const id = useId();
  const panel = useRef<Panel>(null);
  const [open, setOpen] = useState(false);
  const buttonId = `${id}-button`;

  useLayoutEffect(() => {
    const button = document.getElementById(buttonId);
    if (!open || !button) return;
    const follow = (event?: Event) => {
      if (panel.current && event?.target !== panel.current)
        place(panel.current, button.getBoundingClientRect());
    };
    // The content is rendered just before the popover is shown, and can be measured only after.
    const frame = requestAnimationFrame(() => follow());
    const listening = new AbortController();
    addEventListener("scroll", follow, { capture: true, signal: listening.signal });
    addEventListener("resize", follow, { signal: listening.signal });
    return () => {
      cancelAnimationFrame(frame);
      listening.abort();
    };
  }, [open, buttonId]);

  return {
    open,
    button: { id: buttonId, popovertarget: id, "aria-expanded": open },
    panel: {
      id,
      ref: panel,
      popover: "auto" as const,
      onBeforeToggle: (event: ToggleEvent) => setOpen(event.newState === "open"),
    },
  };
}
