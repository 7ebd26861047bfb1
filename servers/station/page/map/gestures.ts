import type { Vec2 } from "../core/buffers";
import { distance } from "./layer";
import type { Viewport } from "./viewport";

const CLICK_SLACK = 5;

export interface MapPointer {
  /** In the map frame. */
  click(point: Vec2): void;
  hover(point: Vec2 | undefined): void;
}

/** A drag pans, the wheel and a pinch zoom, and what is neither is a click. */
export function attachGestures(canvas: HTMLElement, view: Viewport, pointer: MapPointer): void {
  const fingers = new Map<number, Vec2>();
  let isDrag = false;
  const pixelOf = (event: MouseEvent): Vec2 => ({ x: event.offsetX, y: event.offsetY });

  canvas.onpointerdown = (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    fingers.set(event.pointerId, pixelOf(event));
    isDrag = fingers.size > 1;
  };
  canvas.onpointermove = (event) => {
    const [from, to] = [fingers.get(event.pointerId), pixelOf(event)];
    pointer.hover(view.toMap(to));
    if (!from || (!isDrag && distance(from, to) < CLICK_SLACK)) return;
    isDrag = true;
    const other = [...fingers.values()].find((finger) => finger !== from);
    if (other) view.zoom(distance(to, other) / Math.max(distance(from, other), 1), other);
    else view.pan(to.x - from.x, to.y - from.y);
    fingers.set(event.pointerId, to);
  };
  canvas.onpointerup = (event) => {
    if (fingers.delete(event.pointerId) && !isDrag) pointer.click(view.toMap(pixelOf(event)));
  };
  canvas.onpointercancel = (event) => fingers.delete(event.pointerId);
  canvas.onpointerleave = () => pointer.hover(undefined);
  canvas.onwheel = (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    view.zoom(Math.exp(-pixels / 500), pixelOf(event));
  };
}
