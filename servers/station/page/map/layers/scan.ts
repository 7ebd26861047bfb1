import type { Buffers, Pose2 } from "../../core/buffers";
import type { Robot } from "../../core/robot";
import { carried, type Layer } from "../layer";
import { STALE_COLOR } from "../painter";

const COLOR = "#3fd8f5";
const KEPT_POSES = 40;

type Pose = Buffers["pose"];

const histories = new WeakMap<Robot, Pose[]>();

/** The latest poses, oldest first. */
function remember(robot: Robot, pose: Pose): Pose[] {
  const earlier = (histories.get(robot) ?? []).filter(({ stamp_s }) => stamp_s < pose.stamp_s);
  const history = [...earlier.slice(-KEPT_POSES), pose];
  histories.set(robot, history);
  return history;
}

/** A beam is placed from where the robot was then, or the scan would swing at every turn. */
function poseAt(history: Pose[], newest: Pose, timeS: number): Pose2 {
  const next = history.findIndex(({ stamp_s }) => stamp_s >= timeS);
  const [a, b] = [history[next - 1], history[next] ?? newest];
  if (!a) return b;
  const share = (timeS - a.stamp_s) / (b.stamp_s - a.stamp_s);
  const turn = Math.atan2(Math.sin(b.yaw - a.yaw), Math.cos(b.yaw - a.yaw));
  return { x: a.x + share * (b.x - a.x), y: a.y + share * (b.y - a.y), yaw: a.yaw + share * turn };
}

export const scanLayer: Layer = {
  name: "Laser",
  legend: [[COLOR, "live scan"]],
  needs: [{ buffer: "scan", period_s: 0.1, weight: 4 }],
  draw(painter, robot) {
    const [scan, pose] = [robot.get("scan"), robot.get("pose")];
    if (!scan || !pose) return;
    const history = remember(robot, pose);
    const sense = Math.cos(scan.mount.roll) < 0 ? -1 : 1; // It may hang upside down.
    const echoes = scan.ranges_m.flatMap((range, beam) => {
      if (range === null) return [];
      const bearing = sense * (scan.angle_min_rad + beam * scan.angle_increment_rad);
      const timeS = scan.stamp_s + (scan.sweep_s * beam) / scan.ranges_m.length;
      const end = carried(scan.mount, {
        x: range * Math.cos(bearing),
        y: range * Math.sin(bearing),
      });
      return [carried(poseAt(history, pose, timeS), end)];
    });
    painter.dots(echoes, 2, robot.isStale("scan", 0.7) ? STALE_COLOR : COLOR);
  },
};
