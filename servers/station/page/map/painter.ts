import type { Grid, Vec2 } from "../core/buffers";
import type { Viewport } from "./viewport";

export interface Ink {
  stroke?: string;
  fill?: string;
  width?: number;
  dash?: number[];
}

export const BACKDROP = "#0b0f14";
/** For what is too old to trust. */
export const STALE_COLOR = "#6b7685";

/** Draws on the map. Places are in the map frame; widths and radii are in pixels. */
export class Painter {
  constructor(
    readonly context: CanvasRenderingContext2D,
    readonly view: Viewport,
  ) {}

  line(points: Vec2[], ink: Ink): void {
    this.trace(points);
    this.finish(ink);
  }

  polygon(corners: Vec2[], ink: Ink): void {
    this.trace(corners);
    this.context.closePath();
    this.finish(ink);
  }

  circle(centre: Vec2, radius: number, ink: Ink): void {
    const { x, y } = this.view.toScreen(centre);
    this.context.beginPath();
    this.context.arc(x, y, radius, 0, 2 * Math.PI);
    this.finish(ink);
  }

  dots(points: Vec2[], size: number, color: string): void {
    this.context.fillStyle = color;
    for (const point of points) {
      const { x, y } = this.view.toScreen(point);
      this.context.fillRect(x - size / 2, y - size / 2, size, size);
    }
  }

  /** Centred on `place`. */
  symbol(place: Vec2, text: string, color: string): void {
    const { x, y } = this.view.toScreen(place);
    this.prepareText("center", 700);
    this.context.fillStyle = color;
    this.context.fillText(text, x, y + 0.5);
  }

  /** To the right of `place`, on a plate that keeps it legible. */
  label(place: Vec2, text: string, color: string): void {
    const MOST_LETTERS = 32;
    const short = text.length > MOST_LETTERS ? `${text.slice(0, MOST_LETTERS - 1)}…` : text;
    const { x, y } = this.view.toScreen(place);
    this.prepareText("left", 500);
    this.context.fillStyle = `${BACKDROP}d0`;
    this.context.fillRect(x + 11, y - 9, this.context.measureText(short).width + 8, 18);
    this.context.fillStyle = color;
    this.context.fillText(short, x + 15, y + 0.5);
  }

  /** `image` has a pixel for each cell, in the cells' order. */
  cells({ origin, resolution_m }: Grid["frame"], image: CanvasImageSource): void {
    const { x, y } = this.view.toScreen(origin);
    const size = resolution_m * this.view.pixelsPerM;
    this.context.save();
    this.context.imageSmoothingEnabled = size < 1.5;
    this.context.transform(size, 0, 0, -size, x, y);
    this.context.drawImage(image, 0, 0);
    this.context.restore();
  }

  private prepareText(align: CanvasTextAlign, weight: number): void {
    this.context.font = `${weight} 12px Inter, system-ui, sans-serif`;
    this.context.textAlign = align;
    this.context.textBaseline = "middle";
  }

  private trace(points: Vec2[]): void {
    this.context.beginPath();
    for (const point of points) {
      const { x, y } = this.view.toScreen(point);
      this.context.lineTo(x, y);
    }
  }

  private finish({ stroke, fill, width = 1.5, dash = [] }: Ink): void {
    if (fill !== undefined) {
      this.context.fillStyle = fill;
      this.context.fill();
    }
    if (stroke === undefined) return;
    this.context.strokeStyle = stroke;
    this.context.lineWidth = width;
    this.context.lineJoin = "round";
    this.context.setLineDash(dash);
    this.context.stroke();
  }
}
