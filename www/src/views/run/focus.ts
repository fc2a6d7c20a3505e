import type { RefObject } from "preact";
import { useEffect } from "preact/hooks";

/** When the control that has the focus goes away with its thread, the focus moves to the main Step button. */
export function useKeptFocus(pane: RefObject<HTMLElement | null>, shown: boolean) {
  useEffect(() => {
    const element = pane.current;
    if (!shown || !element) return;
    let focused: Element | undefined;
    const remember = ({ target }: FocusEvent) => {
      focused = target as Element;
    };
    const forget = () =>
      setTimeout(() => {
        if (focused !== document.activeElement) focused = undefined;
      });
    const observer = new MutationObserver(() => {
      if (!focused || focused.isConnected || document.activeElement !== document.body) return;
      focused = undefined;
      document.querySelector<HTMLElement>(".run-controls .primary")?.focus({ preventScroll: true });
    });
    observer.observe(element, { childList: true, subtree: true });
    const listening = new AbortController();
    element.addEventListener("focusin", remember, listening);
    element.addEventListener("focusout", forget, listening);
    return () => {
      observer.disconnect();
      listening.abort();
    };
  }, [pane, shown]);
}
