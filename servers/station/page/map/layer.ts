import type { Vec2 } from "../core/buffers";
import type { Annotation, Need } from "../core/messages";
import type { Robot } from "../core/robot";
import type { Painter } from "./painter";

/** What a click on the map has met. */
export type Picked = { victimId: number } | { text: string; removal: Annotation };

export interface Layer {
  name: string;
  /** What its colours mean. */
  legend: [color: string, meaning: string][];
  /** Subscribed to only while the layer is switched on. */
  needs: Need[];
  isOffAtFirst?: boolean;
  draw(painter: Painter, robot: Robot): void;
  pick?(robot: Robot, point: Vec2, reachM: number): Picked | undefined;
}

export const distance = (a: Vec2, b: Vec2): number => Math.hypot(a.x - b.x, a.y - b.y);

/** `point`, given in the frame of `pose`, in the map frame. */
export function carried(pose: Vec2 & { yaw: number }, point: Vec2): Vec2 {
  const [cos, sin] = [Math.cos(pose.yaw), Math.sin(pose.yaw)];
  return { x: pose.x + cos * point.x - sin * point.y, y: pose.y + sin * point.x + cos * point.y };
}
