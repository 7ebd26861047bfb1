// The fields that the page reads of schemas/messages/*.fbs. Enumerations come by name, pixels and
// cells in base64, and infinity and NaN as null.

export type Base64 = string;

export interface Vec2 {
  x: number;
  y: number;
}

export interface Vec3 extends Vec2 {
  z: number;
}

export interface Pose2 extends Vec2 {
  yaw: number;
}

export interface Twist {
  speed_mps: number;
  turn_radps: number;
}

export interface Echo {
  serial: number;
  progress: "executing" | "done" | "error";
}

export interface Grid {
  frame: { origin: Vec2; resolution_m: number; width: number; height: number };
  cells: Base64;
}

export interface Picture {
  stamp_s: number;
  width: number;
  height: number;
  horizontal_fov_rad: number;
}

/** In a picture's pixels. */
export interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}

export type Mode = "idle" | "teleop" | "autonomous" | "stopped";

export interface Flag {
  name: string;
  priority: number;
  severity: number;
  front: number;
  left: number;
  right: number;
  back: number;
  detail: string;
}

export interface Score {
  name: string;
  suitability: number;
  flags: string[];
  continuing: boolean;
}

export interface Victim {
  id: number;
  state: "possible" | "confirmed" | "rejected";
  position: Vec3;
  uncertainty_m: number;
  first_seen_s: number;
  temperature_c: number;
  reviewed: boolean;
  evidence: string[];
}

export interface ModuleHealth {
  name: string;
  period_s: number;
  rate_hz: number;
  cycle_time_s: number;
  worst_cycle_time_s: number;
  cpu_share: number;
  overruns: number;
  dropped_inputs: number;
  fault: string;
}

export interface Switch {
  stamp_s: number;
  mode: Mode;
  behavior: string;
  reason: string;
}

export interface ReplayMark {
  time_s: number;
  kind: "behavior" | "victim";
  text: string;
}

/** By buffer name. Another file adds its own with `declare module`. */
export interface Buffers {
  status: {
    echo: Echo;
    mode: Mode;
    behavior: string;
    reason: string;
    speed_mps: number;
    turn_radps: number;
    commanded: Twist;
    robot_name: string;
    length_m: number;
    width_m: number;
  };
  pose: Pose2 & { stamp_s: number };
  odometry: { battery_charge: number };
  attitude: { roll_rad: number; pitch_rad: number };
  head: { position: Vec3; pan_rad: number; tilt_rad: number };
  scan: {
    stamp_s: number;
    sweep_s: number;
    mount: Pose2 & { roll: number };
    angle_min_rad: number;
    angle_increment_rad: number;
    ranges_m: (number | null)[];
  };
  color_image: Picture & { jpeg: Base64 };
  thermal_image: Picture & { centikelvin: Base64 };
  heat_cues: Picture & { regions: (Box & { peak_c: number })[] };
  motion_cues: Picture & { regions: Box[] };
  code_cues: Picture & {
    codes: { text: string; centre_x: number; centre_y: number; width: number }[];
  };
  codes: { codes: { text: string; position: Vec2 }[] };
  co2_spots: { spots: { position: Vec2; excess_ppm: number; victim_id: number }[] };
  map: Grid;
  coverage: Grid;
  trail: { points: Vec2[] };
  particles: { poses: Pose2[]; weights: number[] };
  victims: { victims: Victim[] };
  victim_pictures: { pictures: { victim_id: number; thermal_jpeg: Base64; color_jpeg: Base64 }[] };
  annotations: {
    notes: { id: number; position: Vec2; text: string }[];
    keep_out_zones: { id: number; corners: Vec2[] }[];
  };
  mission_command: { serial: number; task: string; goal: Vec2 };
  mission_status: {
    echo: Echo;
    phase: string;
    reason: string;
    elapsed_s: number;
    time_limit_s: number | null;
    end_reason: string;
    unsearched: { position: Vec2; extent_m: number; reason: string }[];
  };
  route_command: { serial: number; motion: string; goal: Vec2; purpose: string };
  route_status: { echo: Echo; reason: string; remaining_m: number; blocked_spots: Vec2[] };
  behavior_command: { serial: number; motion: string; waypoints: Vec2[]; purpose: string };
  decision: {
    echo: Echo;
    flags: Flag[];
    scores: Score[];
    behavior: string;
    reason: string;
    waiting_victim_id: number;
  };
  drive_command: { serial: number; twist: Twist };
  health: { modules: ModuleHealth[] };
  recording: { bytes: number; lost_writes: number; fault: string };
  replay_status: {
    name: string;
    start_s: number;
    end_s: number;
    position_s: number;
    speed: number;
    playing: boolean;
  };
  replay_marks: { marks: ReplayMark[] };
  /** The station's own: see timeline.hpp. */
  timeline: { switches: Switch[] };
}

export function decodeBase64(text: Base64): Uint8Array<ArrayBuffer> {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; ++i) bytes[i] = binary.charCodeAt(i);
  return bytes;
}
