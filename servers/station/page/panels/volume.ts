import { decodeBase64, type Base64 } from "../core/buffers";
import { context2d, el, setStale, setText } from "../core/dom";
import { readOctree, type Cube } from "../core/octree";
import { drawCubes, Orbit } from "../core/orbit";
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
const CUT_M = 0.75;
const HINT = "Drag to turn, scroll to zoom";

function drawMarks(context: CanvasRenderingContext2D, orbit: Orbit, robot: Robot): void {
  const project = orbit.projection();
  const { x, y, z } = orbit.centre;
  const yaw = robot.get("pose")?.yaw ?? 0;
  context.beginPath();
  for (const turn of [0, 2.5, -2.5]) {
    const at = project({
      x: x + 0.35 * Math.cos(yaw + turn),
      y: y + 0.35 * Math.sin(yaw + turn),
      z,
    });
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
        setStale(canvas, !robot.isUp);
        const fresh = robot.get("volume")?.octree;
        if (fresh !== octree) {
          cubes = readOctree(decodeBase64(fresh ?? ""));
          octree = fresh;
          drawn = "";
        }
        // In whole decimetres, so that a robot at rest costs no drawing.
        const coarse = (value = 0) => Math.round(10 * value) / 10;
        const pose = robot.get("pose");
        orbit.centre = {
          x: coarse(pose?.x),
          y: coarse(pose?.y),
          z: coarse(robot.get("elevation")?.height_m),
        };
        const { clientWidth, clientHeight } = canvas;
        const victims = robot.get("victims")?.victims.map(({ state }) => state);
        const wanted = JSON.stringify([
          orbit,
          coarse(pose?.yaw),
          clientWidth,
          clientHeight,
          victims,
        ]);
        if (wanted === drawn) return;
        drawn = wanted;
        [canvas.width, canvas.height] = [clientWidth, clientHeight];
        const context = context2d(canvas);
        context.translate(clientWidth / 2, clientHeight / 2);
        drawCubes(
          context,
          orbit,
          cubes.filter(({ z }) => z < orbit.centre.z + CUT_M),
        );
        drawMarks(context, orbit, robot);
      },
    };
  },
};
