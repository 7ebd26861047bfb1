import { decodeBase64, type Base64, type Vec3 } from "../core/buffers";
import { context2d, el, setText } from "../core/dom";
import { readOctree, type Cube } from "../core/octree";
import type { PanelKind } from "../core/panel";
import type { Robot } from "../core/robot";

declare module "../core/buffers" {
  interface Buffers {
    volume: {
      octree: Base64;
      surface_voxels: number;
      coverage: { sensor: string; seen_voxels: number }[];
    };
    elevation: { height_m: number };
  }
}

/** Walls are cut off this far above the robot, or they would hide the ground. */
const CUT_M = 0.9;
const HINT = "Drag to turn, scroll to zoom";

/** A parallel view from above and aside. It needs no graphics card. */
class Orbit {
  yaw = 0.5;
  dip = 0.9;
  pixelsPerM = 70;
  centre: Vec3 = { x: 0, y: 0, z: 0 };

  /** To pixels from the middle of the view, with z growing towards the eye. */
  projection(): (point: Vec3) => Vec3 {
    const [cos, sin] = [Math.cos(this.yaw), Math.sin(this.yaw)];
    const [level, down] = [Math.cos(this.dip), Math.sin(this.dip)];
    const { centre, pixelsPerM } = this;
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

function colorAt(heightM: number): string {
  const rise = Math.max(-0.6, Math.min(1.5, heightM));
  return `hsl(${(205 - 150 * rise).toFixed(0)} ${rise === 0 ? 18 : 50}% ${(34 + 22 * rise).toFixed(0)}%)`;
}

function drawCubes(context: CanvasRenderingContext2D, orbit: Orbit, cubes: Cube[]): void {
  const project = orbit.projection();
  const { width, height } = context.canvas;
  const shown = cubes
    .filter(({ z }) => z < orbit.centre.z + CUT_M)
    .map(({ x, y, z, side }) => ({
      at: project({ x: x + side / 2, y: y + side / 2, z: z + side / 2 }),
      size: 1.3 * side * orbit.pixelsPerM,
      topM: Math.round(100 * (z + side)) / 100,
    }))
    .filter(({ at, size }) => Math.abs(at.x) < width / 2 + size && Math.abs(at.y) < height / 2 + size)
    .sort((a, b) => a.at.z - b.at.z);
  const colors = new Map<number, string>();
  for (const { at, size, topM } of shown) {
    if (!colors.has(topM)) colors.set(topM, colorAt(topM));
    context.fillStyle = colors.get(topM) ?? "";
    context.fillRect(at.x - size / 2, at.y - size / 2, size, size);
  }
}

function drawMarks(context: CanvasRenderingContext2D, orbit: Orbit, robot: Robot): void {
  const project = orbit.projection();
  const { x, y, z } = orbit.centre;
  const yaw = robot.get("pose")?.yaw ?? 0;
  context.beginPath();
  for (const turn of [0, 2.5, -2.5]) {
    const at = project({ x: x + 0.35 * Math.cos(yaw + turn), y: y + 0.35 * Math.sin(yaw + turn), z });
    context.lineTo(at.x, at.y);
  }
  context.fillStyle = "#ffffff";
  context.fill();
  for (const { position, state } of robot.get("victims")?.victims ?? []) {
    if (state === "rejected") continue;
    const at = project(position);
    context.beginPath();
    context.arc(at.x, at.y, 7, 0, 2 * Math.PI);
    context.fillStyle = state === "confirmed" ? "#ff4d4f" : "#ffc53d";
    context.fill();
  }
}

function caption(robot: Robot): string {
  const volume = robot.get("volume");
  if (!volume) return "There is no 3D map yet";
  const shares = volume.coverage.map(
    ({ sensor, seen_voxels }) =>
      `${sensor} ${((100 * seen_voxels) / Math.max(1, volume.surface_voxels)).toFixed(0)} %`,
  );
  return `Surfaces seen: ${shares.join(", ")}. ${HINT}`;
}

export const volumePanel: PanelKind = {
  slot: "views",
  title: "3D",
  create() {
    const canvas = el("canvas");
    const note = el("p");
    const orbit = new Orbit();
    let octree: Base64 | undefined;
    let cubes: Cube[] = [];
    let drawn = "";
    canvas.onpointerdown = ({ pointerId }) => canvas.setPointerCapture(pointerId);
    canvas.onpointermove = ({ buttons, movementX, movementY }) => {
      if (buttons === 0) return;
      orbit.yaw += movementX / 200;
      orbit.dip = Math.max(0.1, Math.min(Math.PI / 2, orbit.dip + movementY / 200));
    };
    canvas.onwheel = (event) => {
      event.preventDefault();
      orbit.pixelsPerM = Math.max(5, Math.min(300, orbit.pixelsPerM * 0.999 ** event.deltaY));
    };
    return {
      element: el("section", "volume", canvas, note),
      needs: [
        { buffer: "volume", period_s: 3 },
        { buffer: "pose", period_s: 0.5 },
        { buffer: "elevation", period_s: 0.5 },
        { buffer: "victims", period_s: 1 },
      ],
      update(robot) {
        setText(note, caption(robot));
        const fresh = robot.get("volume")?.octree;
        if (fresh !== octree) {
          cubes = readOctree(decodeBase64(fresh ?? ""));
          octree = fresh;
          drawn = "";
        }
        // In whole decimetres, so that a robot at rest costs no drawing.
        const coarse = (value = 0) => Math.round(10 * value) / 10;
        const pose = robot.get("pose");
        orbit.centre = { x: coarse(pose?.x), y: coarse(pose?.y), z: coarse(robot.get("elevation")?.height_m) };
        const { clientWidth, clientHeight } = canvas;
        const victims = robot.get("victims")?.victims.map(({ state }) => state);
        const wanted = JSON.stringify([orbit, coarse(pose?.yaw), clientWidth, clientHeight, victims]);
        if (wanted === drawn) return;
        drawn = wanted;
        [canvas.width, canvas.height] = [clientWidth, clientHeight];
        const context = context2d(canvas);
        context.translate(clientWidth / 2, clientHeight / 2);
        drawCubes(context, orbit, cubes);
        drawMarks(context, orbit, robot);
      },
    };
  },
};
