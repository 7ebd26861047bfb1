import type { Vec2 } from "../core/buffers";
import { clamp } from "../core/format";

export interface Bounds {
  low: Vec2;
  high: Vec2;
}

const LEAST_SCALE = 2;
const MOST_SCALE = 400;

/** Which part of the map is in view. x runs right and y up; sizes are in CSS pixels. */
export class Viewport {
  width = 1;
  height = 1;
  centre: Vec2 = { x: 0, y: 0 };
  pixelsPerM = 50;
  /** What the view keeps to by itself, until the operator moves it. */
  keepsTo: "map" | "robot" | "nothing" = "map";

  private isFitted = false;

  /** Nothing moves on the screen, so that a card which opens cannot spoil a click. */
  resize(width: number, height: number): void {
    if (this.width > 1) this.centre = this.toMap({ x: width / 2, y: height / 2 });
    this.width = width;
    this.height = height;
    this.isFitted = false;
  }

  toScreen({ x, y }: Vec2): Vec2 {
    return {
      x: this.width / 2 + (x - this.centre.x) * this.pixelsPerM,
      y: this.height / 2 - (y - this.centre.y) * this.pixelsPerM,
    };
  }

  toMap({ x, y }: Vec2): Vec2 {
    return {
      x: this.centre.x + (x - this.width / 2) / this.pixelsPerM,
      y: this.centre.y - (y - this.height / 2) / this.pixelsPerM,
    };
  }

  pan(right: number, down: number): void {
    this.keepsTo = "nothing";
    this.isFitted = false;
    this.centre = this.toMap({ x: this.width / 2 - right, y: this.height / 2 - down });
  }

  /** What is at `pixel` stays there, unless the view follows the robot. */
  zoom(factor: number, pixel: Vec2 = { x: this.width / 2, y: this.height / 2 }): void {
    const fixedPoint = this.toMap(pixel);
    this.pixelsPerM = clamp(this.pixelsPerM * factor, LEAST_SCALE, MOST_SCALE);
    if (this.keepsTo === "robot") return;
    const moved = this.toScreen(fixedPoint);
    this.pan(pixel.x - moved.x, pixel.y - moved.y);
  }

  /** It moves only when it must, since a map that creeps is hard to click on. */
  fit({ low, high }: Bounds): void {
    const MARGIN = 56;
    const CLOSEST_SCALE = 80;
    const scale = clamp(
      Math.min(
        (this.width - 2 * MARGIN) / (high.x - low.x),
        (this.height - 2 * MARGIN) / (high.y - low.y),
      ),
      LEAST_SCALE,
      CLOSEST_SCALE,
    );
    const [a, b] = [this.toScreen(low), this.toScreen(high)];
    const room = Math.min(a.x, b.y, this.width - b.x, this.height - a.y);
    if (this.isFitted && room > MARGIN / 2 && this.pixelsPerM > 0.85 * scale) return;
    this.isFitted = true;
    this.pixelsPerM = scale;
    this.centre = { x: (low.x + high.x) / 2, y: (low.y + high.y) / 2 };
  }

  /** A round length that spans at least 50 pixels. */
  get squareM(): number {
    return [0.1, 0.5, 1, 2, 5, 10].find((metres) => metres * this.pixelsPerM >= 50) ?? 20;
  }
}
