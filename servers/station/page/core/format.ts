import type { Twist, Vec2 } from "./buffers";

export const clamp = (value: number, low: number, high: number): number =>
  Math.min(Math.max(value, low), high);

export const toDegrees = (radians: number): number => (radians * 180) / Math.PI;

/** With a true minus, none before zero, and a dash for what is no number. */
export function fixed(value: number | null | undefined, digits = 0): string {
  if (value === null || value === undefined || !Number.isFinite(value)) return "–";
  const text = Math.abs(value).toFixed(digits);
  return value < 0 && Number(text) !== 0 ? `−${text}` : text;
}

export function clock(seconds: number): string {
  const whole = Math.floor(Math.max(seconds, 0));
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, "0")}`;
}

export const duration = (seconds: number): string =>
  seconds < 60 ? `${fixed(seconds)} s` : `${clock(seconds)} min`;

export const place = ({ x, y }: Vec2): string => `${fixed(x, 1)}, ${fixed(y, 1)} m`;

export const motion = (twist: Twist): string =>
  `${fixed(twist.speed_mps, 2)} m/s, ${fixed(toDegrees(twist.turn_radps))}°/s`;

export const sentence = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** "back_off" becomes "Back off". */
export const words = (name: string): string => sentence(name.replace(/_/g, " "));

const BEHAVIOR_COLORS: Record<string, string | undefined> = {
  motion_planner: "#35c98b",
  obstacle_avoidance: "#f2c14e",
  largest_opening: "#4cc3d9",
  back_off: "#f28a45",
  victim_found: "#ff6f91",
  hold: "#9aa7b8",
  idle: "#3c4756",
  teleop: "#4d9fff",
  stopped: "#e5373d",
  autonomous: "#2b7d5c",
};

/** A behaviour or a mode has one colour wherever it appears. */
export function colorOf(name: string): string {
  const hash = [...name].reduce((sum, letter) => sum * 7 + letter.charCodeAt(0), 0);
  return BEHAVIOR_COLORS[name] ?? `hsl(${240 + (hash % 70)} 70% 72%)`;
}
