import { decodeBase64, type Grid } from "../core/buffers";
import { context2d, el } from "../core/dom";
import type { Painter } from "./painter";
import type { Bounds } from "./viewport";

/** Gives a cell's value its colour, as "#rrggbb" or "#rrggbbaa", or nothing. */
export type Palette = (value: number) => string | undefined;

function packed(color: string | undefined): number {
  const bytes = `${color ?? "#00000000"}ff`.slice(1, 9).match(/../g) ?? [];
  return new Uint32Array(Uint8Array.from(bytes, (hex) => parseInt(hex, 16)).buffer)[0] ?? 0;
}

/** A grid as a picture, which is made anew only when the grid has changed. */
export class GridPicture {
  /** Of the cells that had a colour when it was last drawn. */
  bounds?: Bounds;

  private readonly canvas = el("canvas");
  private readonly colors: Uint32Array;
  private drawn?: Grid;

  /** A cell whose value `isBold` also colours its four neighbours. */
  constructor(
    palette: Palette,
    private readonly isBold?: (value: number) => boolean,
  ) {
    this.colors = Uint32Array.from({ length: 256 }, (_, value) => packed(palette(value)));
  }

  draw(painter: Painter, grid: Grid | undefined): void {
    if (grid !== this.drawn) {
      this.bounds = undefined;
      if (grid && grid.cells !== "") this.render(grid);
      this.drawn = grid;
    }
    if (grid && this.bounds) painter.cells(grid.frame, this.canvas);
  }

  private render({ frame, cells }: Grid): void {
    const { width, height, origin, resolution_m } = frame;
    const values = decodeBase64(cells);
    const image = new ImageData(width, height);
    const pixels = new Uint32Array(image.data.buffer);
    let [left, right, bottom, top] = [width, -1, height, -1];
    for (let y = 0, i = 0; y < height; ++y) {
      for (let x = 0; x < width; ++x, ++i) {
        const value = values[i] ?? 0;
        const color = this.colors[value] ?? 0;
        if (color === 0) continue;
        if (pixels[i] === 0) pixels[i] = color;
        if (this.isBold?.(value)) {
          pixels[i] = pixels[i - width] = pixels[i + width] = color;
          pixels[x > 0 ? i - 1 : i] = pixels[x + 1 < width ? i + 1 : i] = color;
        }
        left = Math.min(left, x);
        right = Math.max(right, x);
        bottom = Math.min(bottom, y);
        top = y;
      }
    }
    if (top < 0) return;
    const corner = (x: number, y: number) => ({
      x: origin.x + x * resolution_m,
      y: origin.y + y * resolution_m,
    });
    this.bounds = { low: corner(left, bottom), high: corner(right + 1, top + 1) };
    this.canvas.width = width;
    this.canvas.height = height;
    context2d(this.canvas).putImageData(image, 0, 0);
  }
}
