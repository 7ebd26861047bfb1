import { el, icon, setStale, setText } from "../core/dom";
import { clamp, motion, sentence } from "../core/format";
import type { Hand } from "../core/hand";
import type { Axis } from "../core/messages";
import { type PanelKind, section } from "../core/panel";
import type { Robot } from "../core/robot";
import type { Station } from "../core/station";

const DEAD_ZONE = 0.15;
const UNHEEDED_S = 0.7;

/** It counts from where it was touched, so a touch near its rim does not start at full speed. */
function stick(hand: Hand, name: string, upwards: Axis, leftwards: Axis) {
  const knob = el("i");
  const base = el("div", `stick ${upwards}`, knob);
  const share = (pixels: number): number => {
    const travel = clamp(-pixels / (0.4 * base.clientWidth), -1, 1);
    return (Math.sign(travel) * Math.max(Math.abs(travel) - DEAD_ZONE, 0)) / (1 - DEAD_ZONE);
  };
  hand.attach(base, (right, down) => ({ [upwards]: share(down), [leftwards]: share(right) }));
  const show = (up: number, left: number): void => {
    knob.style.transform = `translate(${-75 * left}%, ${-75 * up}%)`;
  };
  return { element: el("div", "handle", base, el("label", "", name)), show };
}

function flipperButtons(hand: Hand): HTMLElement {
  const held = (name: string, path: string, flippers: number): HTMLElement => {
    const element = el("button", "square", icon(path));
    element.title = element.ariaLabel = name;
    hand.attach(element, () => ({ flippers }));
    return element;
  };
  const up = held("Raise the flippers", "M3 10l5-5 5 5", 1);
  const down = held("Lower the flippers", "M3 6l5 5 5-5", -1);
  return el("div", "handle", el("div", "rocker", up, down), el("label", "", "Flippers"));
}

/** Why the controls do nothing, if they do not. */
function obstacle({ handReport }: Station, robot: Robot): string {
  if (robot.isReplay) return "a recording cannot be driven";
  if (!robot.isUp) return "no link";
  if (robot.get("status")?.mode === "stopped") return "release the stop first";
  if (!robot.obeysUs) return "you do not have control";
  if (handReport.blocked) return "let go, then take hold again";
  return robot.stickRefusal;
}

export const drivePanel: PanelKind = {
  slot: "left",
  title: "Drive",
  create(station) {
    const { hand } = station;
    const tracks = stick(hand, "Tracks", "speed", "turn");
    const head = stick(hand, "Head", "tilt", "pan");
    const measured = el("small");
    const hint = el("p", "hint");
    const handles = el("div", "handles", tracks.element, head.element, flipperButtons(hand));
    const element = section("drive", "Drive", measured, handles, hint);
    hint.title =
      "Hold Shift. W A S D or the arrows drive, I J K L turn the head, R F the flippers.";
    let heededS = 0;
    return {
      element,
      update(robot) {
        const { pad, held, speed, turn } = station.handReport;
        const { tilt, pan } = hand.reading();
        const status = robot.get("status");
        // After a gap in the link the robot waits for a centred stick.
        if ((speed === 0 && turn === 0) || status?.mode === "teleop") heededS = robot.nowS;
        const isUnheeded = robot.nowS > heededS + UNHEEDED_S;
        const inTheWay =
          obstacle(station, robot) || (isUnheeded ? "centre the stick to go on" : "");
        tracks.show(speed, turn);
        head.show(tilt, pan);
        setText(measured, status ? motion(status) : "");
        setStale(measured, robot.isStale("status", 1));
        setText(
          hint,
          sentence(inTheWay) || (pad ? `Pad: ${pad}` : "No pad. Drag, or Shift + W A S D"),
        );
        element.classList.toggle("held", held && inTheWay === "");
        element.classList.toggle("barred", inTheWay !== "");
      },
    };
  },
};
