import type { Layer } from "../layer";

const COLOR = "#8497b3";
const START = { x: 0, y: 0 };

export const trailLayer: Layer = {
  name: "Trail",
  legend: [[COLOR, "from the start, S"]],
  needs: [{ buffer: "trail", period_s: 1, weight: 0.5 }],
  draw(painter, robot) {
    const pose = robot.get("pose");
    if (!pose) return;
    painter.line([...(robot.get("trail")?.points ?? []), pose], { stroke: COLOR });
    painter.circle(START, 9, { fill: "#1b2430", stroke: COLOR });
    painter.symbol(START, "S", "#dde5ee");
  },
};
