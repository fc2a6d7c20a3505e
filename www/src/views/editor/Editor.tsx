import "./editor.css";
import { useLayoutEffect, useRef } from "preact/hooks";
import { inferredAreStale } from "./inferred";
import { editorView } from "./view";

/** The one editor. It keeps its text and history when it moves from screen to screen. */
export function Editor() {
  const frame = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const view = editorView();
    frame.current?.append(view.dom);
    view.requestMeasure();
  }, []);
  return <div class={inferredAreStale.value ? "editor stale" : "editor"} ref={frame} />;
}
