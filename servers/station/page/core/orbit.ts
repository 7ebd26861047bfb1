import type { Vec3 } from "./buffers";
import { context2d, el } from "./dom";
import type { Cube } from "./octree";

/** A parallel view from above and aside. It needs no graphics card. */
export class Orbit {
  yaw = 0.5;
  dip = 0.9;
  pixelsPerM = 70;
  centre: Vec3 = { x: 0, y: 0, z: 0 };

  /** To pixels from the middle of the view, with z growing towards the eye. */
  projection(centre = this.centre): (point: Vec3) => Vec3 {
    const [cos, sin] = [Math.cos(this.yaw), Math.sin(this.yaw)];
    const [level, down] = [Math.cos(this.dip), Math.sin(this.dip)];
    const { pixelsPerM } = this;
    return (point) => {
      const [x, y, z] = [point.x - centre.x, point.y - centre.y, point.z - centre.z];
      const away = sin * x + cos * y;
      return {
        x: pixelsPerM * (cos * x - sin * y),
        y: -pixelsPerM * (down * away + level * z),
        z: down * z - level * away,
      };
    };
  }
}

/** Grey at the floor, blue below it, and from green to yellow above. */
function colorAt(heightM: number, light: number): string {
  const rise = Math.max(-0.6, Math.min(1.2, heightM));
  const [hue, saturation] = rise === 0 ? [210, 14] : [rise < 0 ? 225 : 185 - 125 * rise, 52];
  return `hsl(${hue.toFixed(0)} ${saturation}% ${(light * (40 + 20 * rise)).toFixed(0)}%)`;
}

/** In a parallel view all cubes of one size and colour look alike, so each is drawn only once. */
function cubePicture(orbit: Orbit, side: number, topM: number): HTMLCanvasElement {
  const picture = el("canvas");
  picture.width = picture.height = 2 * Math.ceil(0.9 * side * orbit.pixelsPerM + 1);
  const context = context2d(picture);
  context.translate(picture.width / 2, picture.height / 2);
  const project = orbit.projection({ x: 0, y: 0, z: 0 });
  const half = side / 2;
  const nearX = Math.sin(orbit.yaw) > 0 ? -half : half;
  const nearY = Math.cos(orbit.yaw) > 0 ? -half : half;
  const drawFace = (light: number, corner: (u: number, v: number) => Vec3): void => {
    context.beginPath();
    for (let i = 0; i < 4; ++i) {
      const at = project(corner(i < 2 ? -half : half, i % 3 === 0 ? -half : half));
      context.lineTo(at.x, at.y);
    }
    context.closePath();
    context.fillStyle = context.strokeStyle = colorAt(topM, light);
    context.fill();
    context.stroke(); // Or the background would show between neighbours.
  };
  drawFace(0.55, (y, z) => ({ x: nearX, y, z }));
  drawFace(0.75, (x, z) => ({ x, y: nearY, z }));
  drawFace(1, (x, y) => ({ x, y, z: half }));
  return picture;
}

/** From the back to the front, around the context's origin. */
export function drawCubes(context: CanvasRenderingContext2D, orbit: Orbit, cubes: Cube[]): void {
  const project = orbit.projection();
  const { width, height } = context.canvas;
  const shown = cubes
    .map(({ x, y, z, side }) => ({
      at: project({ x: x + side / 2, y: y + side / 2, z: z + side / 2 }),
      side,
      topM: Math.round(100 * (z + side)) / 100,
    }))
    .filter(({ at, side }) => {
      const reach = side * orbit.pixelsPerM;
      return Math.abs(at.x) < width / 2 + reach && Math.abs(at.y) < height / 2 + reach;
    })
    .sort((a, b) => a.at.z - b.at.z);
  const pictures = new Map<string, HTMLCanvasElement>();
  for (const { at, side, topM } of shown) {
    const key = `${side} ${topM}`;
    const picture = pictures.get(key) ?? cubePicture(orbit, side, topM);
    pictures.set(key, picture);
    const half = picture.width / 2;
    context.drawImage(picture, Math.round(at.x) - half, Math.round(at.y) - half);
  }
}
