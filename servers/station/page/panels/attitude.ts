import { el, setAttribute, setStale, setText, svg } from "../core/dom";
import { fixed, toDegrees } from "../core/format";
import type { PanelKind } from "../core/panel";

const STEEP_DEGREES = 25;
const LIFE_S = 1;

const FROM_BEHIND = "M-13 7h6v-8h-6zM7 7h6v-8h-6zM-7 4h14v-7h-14zM-1-3v-6h-3v-4h8v4h-3v6z";
const FROM_THE_RIGHT = "M-11 7h22a4 4 0 0 0 0-8h-22a4 4 0 0 0 0 8zM-1-1v-8h-2v-4h9v4h-5v8z";
const FROM_ABOVE = "M0 0l-8-16a18 18 0 0 1 16 0zM-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0";

/** A silhouette that turns clockwise against a fixed line. */
function dial(name: string, silhouette: string, reference: string) {
  const body = svg("path", { class: "body", d: silhouette });
  const face = svg(
    "svg",
    { viewBox: "-21 -21 42 42" },
    svg("circle", { r: "20" }),
    svg("path", { class: "reference", d: reference }),
    body,
  );
  const value = el("b");
  const element = el("div", "dial", face, el("div", "", el("label", "", name), value));
  const show = (radians: number | undefined, isStale: boolean, steepDegrees = Infinity): void => {
    const degrees = toDegrees(radians ?? 0);
    setAttribute(body, "transform", `rotate(${degrees.toFixed(0)})`);
    setText(value, radians === undefined ? "–" : `${fixed(degrees)}°`);
    element.classList.toggle("poor", Math.abs(degrees) > steepDegrees);
    setStale(element, isStale);
  };
  return { element, show };
}

export const attitudePanel: PanelKind = {
  slot: "left",
  title: "Attitude",
  create() {
    const roll = dial("Roll", FROM_BEHIND, "M-19 7h38");
    const pitch = dial("Pitch", FROM_THE_RIGHT, "M-19 7h38");
    const head = dial("Head", FROM_ABOVE, "M0-20v40");
    roll.element.title = "Seen from behind";
    pitch.element.title = "Seen from the right; positive is nose down";
    head.element.title = "Where the cameras look; positive is to the right";
    return {
      element: el("section", "attitude", roll.element, pitch.element, head.element),
      needs: [
        { buffer: "attitude", period_s: 0.1 },
        { buffer: "head", period_s: 0.1 },
      ],
      update(robot) {
        const attitude = robot.get("attitude");
        const pan = robot.get("head")?.pan_rad;
        roll.show(attitude?.roll_rad, robot.isStale("attitude", LIFE_S), STEEP_DEGREES);
        pitch.show(attitude?.pitch_rad, robot.isStale("attitude", LIFE_S), STEEP_DEGREES);
        head.show(pan === undefined ? pan : -pan, robot.isStale("head", LIFE_S));
      },
    };
  },
};
