// Panning and zooming. The frame scrolls as any other does, so touch and the keyboard need nothing more.

import type { RefObject } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";

const [LEAST, MOST, STEP] = [0.2, 3, 1.25];
/** A drawing starts as large as fits, but not so small that it cannot be read. A slide's type is larger to begin with. */
const [LEGIBLE, LEGIBLE_ON_A_SLIDE] = [0.72, 0.54];
/** A press that moves fewer pixels than this is a click. */
const DRAG = 4;

interface Size {
  width: number;
  height: number;
}

const rem = () => Number.parseFloat(getComputedStyle(document.documentElement).fontSize);

/** At zoom 1, sixteen of the drawing's units make one rem. */
export function useZoom(frame: RefObject<HTMLElement | null>, drawing: Size) {
  const [room, setRoom] = useState<Size>();
  const [chosen, setChosen] = useState<number>();
  const whole = room ? Math.min(1, room.width / drawing.width, room.height / drawing.height) : 1;
  const zoom = chosen ?? Math.max(whole, frame.current?.closest(".slide") ? LEGIBLE_ON_A_SLIDE : LEGIBLE);
  /** The point of the frame that stays still while the zoom changes. */
  const anchor = useRef<{ x: number; y: number; zoom: number }>(undefined);

  useLayoutEffect(() => {
    const element = frame.current;
    if (!element) return;
    const measure = () => {
      // The frame is only as tall as the drawing, up to its limit.
      const limit = Number.parseFloat(getComputedStyle(element).maxHeight) || element.offsetHeight;
      setRoom({ width: (16 * (element.offsetWidth - 4)) / rem(), height: (16 * (limit - 4)) / rem() });
    };
    const observer = new ResizeObserver(measure);
    measure();
    observer.observe(element);
    return () => observer.disconnect();
  }, [frame]);

  useLayoutEffect(() => {
    const [element, held] = [frame.current, anchor.current];
    anchor.current = undefined;
    if (!element || !held) return;
    const ratio = zoom / held.zoom;
    element.scrollTo(
      (element.scrollLeft + held.x) * ratio - held.x,
      (element.scrollTop + held.y) * ratio - held.y,
    );
  }, [frame, zoom]);

  function zoomBy(factor: number, at?: MouseEvent) {
    const box = frame.current?.getBoundingClientRect();
    if (!box) return;
    const [x, y] = at ? [at.clientX - box.left, at.clientY - box.top] : [box.width / 2, box.height / 2];
    anchor.current = { x, y, zoom };
    setChosen(Math.max(Math.min(LEAST, whole), Math.min(zoom * factor, MOST)));
  }

  /** A touchpad's pinch arrives as the wheel with Ctrl. */
  function onWheel(event: WheelEvent) {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoomBy(STEP ** Math.max(-1, Math.min(-event.deltaY / 50, 1)), event);
  }

  const controls = {
    zoomIn: () => zoomBy(STEP),
    zoomOut: () => zoomBy(1 / STEP),
    fit: () => setChosen(whole),
  };
  return { zoom, controls, handlers: { onWheel, onPointerDown: startDrag } };
}

function startDrag(press: PointerEvent & { currentTarget: HTMLElement }) {
  const frame = press.currentTarget;
  // On the frame itself, the press is on a scroll bar.
  if (press.pointerType !== "mouse" || press.button !== 0 || press.target === frame) return;
  const { scrollLeft, scrollTop } = frame;
  const dragging = new AbortController();
  const move = ({ clientX, clientY }: PointerEvent) => {
    const [dx, dy] = [clientX - press.clientX, clientY - press.clientY];
    // Once the frame has the pointer, the click at the end goes to it and not to a state.
    if (Math.hypot(dx, dy) >= DRAG) frame.setPointerCapture(press.pointerId);
    if (frame.hasPointerCapture(press.pointerId)) frame.scrollTo(scrollLeft - dx, scrollTop - dy);
  };
  addEventListener("pointermove", move, dragging);
  addEventListener("pointerup", () => dragging.abort(), dragging);
}
