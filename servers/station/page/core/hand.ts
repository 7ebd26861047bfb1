import { isTyping } from "./dom";
import { clamp } from "./format";
import type { Axis } from "./messages";

export type Deflection = Partial<Record<Axis, number>>;

/** Keys know no halfway, so they ask for less than a stick can. */
const KEY_SHARE = 0.6;

/** By place on the keyboard, whatever its layout. */
const KEYS: Record<string, Deflection | undefined> = {
  KeyW: { speed: KEY_SHARE },
  KeyS: { speed: -KEY_SHARE },
  KeyA: { turn: KEY_SHARE },
  KeyD: { turn: -KEY_SHARE },
  ArrowUp: { speed: KEY_SHARE },
  ArrowDown: { speed: -KEY_SHARE },
  ArrowLeft: { turn: KEY_SHARE },
  ArrowRight: { turn: -KEY_SHARE },
  KeyI: { tilt: 1 },
  KeyK: { tilt: -1 },
  KeyJ: { pan: 1 },
  KeyL: { pan: -1 },
  KeyR: { flippers: 1 },
  KeyF: { flippers: -1 },
};

/** The operator's hand on the keyboard and the screen. Shift, or a held control, is the dead-man. */
export class Hand {
  private readonly keys = new Map<string, Deflection>();
  private readonly controls = new Map<Element, Deflection>();
  private isShiftDown = false;

  constructor(private readonly onChange: () => void) {
    addEventListener("keydown", (event) => this.onKey(event));
    addEventListener("keyup", (event) => this.onKey(event));
    // A key that goes up elsewhere is never reported here.
    for (const type of ["blur", "contextmenu", "visibilitychange"]) {
      addEventListener(type, () => this.letGo());
    }
  }

  /** Makes `element` a control that acts while it is held. It gets the drag so far, in pixels. */
  attach(element: HTMLElement, deflect: (right: number, down: number) => Deflection): void {
    let start = { x: 0, y: 0 };
    const move = (event: PointerEvent): void => {
      this.controls.set(element, deflect(event.clientX - start.x, event.clientY - start.y));
      this.onChange();
    };
    element.onpointerdown = (event) => {
      if (event.button !== 0) return;
      element.setPointerCapture(event.pointerId);
      start = { x: event.clientX, y: event.clientY };
      move(event);
    };
    element.onpointermove = (event) => {
      if (this.controls.has(element)) move(event);
    };
    for (const type of ["pointerup", "pointercancel", "lostpointercapture"]) {
      element.addEventListener(type, () => {
        if (this.controls.delete(element)) this.onChange();
      });
    }
  }

  reading(): { dead_man: boolean } & Record<Axis, number> {
    const held = [...this.keys.values(), ...this.controls.values()];
    const sum = (axis: Axis): number =>
      clamp(
        held.reduce((total, each) => total + (each[axis] ?? 0), 0),
        -1,
        1,
      );
    return {
      dead_man: this.isShiftDown || this.controls.size > 0,
      speed: sum("speed"),
      turn: sum("turn"),
      pan: sum("pan"),
      tilt: sum("tilt"),
      flippers: sum("flippers"),
    };
  }

  private onKey(event: KeyboardEvent): void {
    if (isTyping(event) || event.ctrlKey || event.altKey || event.metaKey) return this.letGo();
    const deflection = KEYS[event.code];
    if (deflection && event.shiftKey) event.preventDefault();
    if (event.repeat) return;
    this.isShiftDown = event.shiftKey;
    if (deflection && event.type === "keydown") this.keys.set(event.code, deflection);
    else this.keys.delete(event.code);
    this.onChange();
  }

  private letGo(): void {
    this.keys.clear();
    this.controls.clear();
    this.isShiftDown = false;
    this.onChange();
  }
}
