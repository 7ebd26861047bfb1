import { fixed } from "../../core/format";
import type { Layer } from "../layer";
import { BACKDROP } from "../painter";

const CODE = "#8fc1ff";
const BREATH = "#a5e35f";
const LABELS_FROM_SCALE = 25;

/** What else points to people: codes on the walls, and raised CO2. */
export const findsLayer: Layer = {
  name: "Other finds",
  legend: [
    [CODE, "code"],
    [BREATH, "CO₂"],
  ],
  needs: ["codes", "co2_spots"].map((buffer) => ({ buffer, period_s: 1, weight: 0.5 })),
  draw(painter, robot) {
    const hasRoom = painter.view.pixelsPerM >= LABELS_FROM_SCALE;
    for (const { position, excess_ppm, victim_id } of robot.get("co2_spots")?.spots ?? []) {
      painter.circle(position, 6, { fill: `${BREATH}40`, stroke: BREATH, width: 1 });
      if (hasRoom && victim_id === 0) painter.label(position, `+${fixed(excess_ppm)} ppm`, BREATH);
    }
    for (const { position, text } of robot.get("codes")?.codes ?? []) {
      painter.dots([position], 13, CODE);
      painter.dots([position], 9, BACKDROP);
      painter.dots([position], 5, CODE);
      if (hasRoom) painter.label(position, text, CODE);
    }
  },
};
