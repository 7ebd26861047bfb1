// What the page and the station say to each other, as JSON over one WebSocket. The other end is
// page_session.cpp and page_message.cpp. A binary message is the mission's files, as a zip.

import type { Vec2 } from "./buffers";

export interface Link {
  state: "connecting" | "up" | "lost";
  silence_s: number;
  round_trip_s: number;
  bytes_per_s: number;
  encrypted: boolean;
  /** Why the robot turned the station away, where that is known. */
  trouble: string;
}

export interface Standing {
  may_command: boolean;
  has_control: boolean;
  holder: string;
  requester: string;
  is_requester: boolean;
  read_only: boolean;
}

export interface Envelope {
  sequence: number;
  stamp_s: number;
  value: unknown;
}

export interface RobotFrame {
  endpoint: string;
  robot_s: number;
  link: Link;
  standing: Standing;
  stop_pending: boolean;
  stick_refusal: string;
  /** Only those that have changed since the last frame. */
  values: Record<string, Envelope>;
}

/** What the station makes of the pad and of all pages' sticks. */
export interface HandReport {
  pad: string;
  held: boolean;
  blocked: boolean;
  speed: number;
  turn: number;
}

export interface Notice {
  robot: number;
  text: string;
  is_failure: boolean;
}

export interface Frame {
  now_s: number;
  selected: number;
  hand: HandReport;
  notices: Notice[];
  robots: RobotFrame[];
}

/** A subscription. `weight` is its share of a link that is too slow, 1 by default. */
export interface Need {
  buffer: string;
  period_s?: number;
  weight?: number;
}

export type Axis = "speed" | "turn" | "pan" | "tilt" | "flippers";

export interface Annotation {
  kind:
    | "confirm_victim"
    | "reject_victim"
    | "mark_victim"
    | "add_note"
    | "remove_note"
    | "add_keep_out"
    | "remove_keep_out";
  /** Names the command in the notice of its outcome. */
  label: string;
  id?: number;
  points?: Vec2[];
  text?: string;
}

export type ControlRequest = "take" | "seize" | "release" | "keep";
export type ReplayOrder = "play" | "pause" | "step_forward" | "step_back" | "seek" | "set_speed";

export type Command =
  | { type: "next" | "select" | "download" }
  | { type: "subscribe"; needs: Need[] }
  | ({ type: "stick"; dead_man: boolean } & Record<Axis, number>)
  | { type: "order"; order: "stop" | "release" | "autonomy_on" | "autonomy_off" | "home" }
  | { type: "order"; order: "go_to"; goal: Vec2 }
  | ({ type: "annotate" } & Annotation)
  | { type: "control"; request: ControlRequest }
  | { type: "replay"; order: ReplayOrder; value: number };
