import { carried, type Layer } from "../layer";
import { STALE_COLOR } from "../painter";

const COLOR = "#e879f9";
const MOST_DRAWN = 500;

/** Each guess points its own way, and is the longer the more it weighs. */
export const particleLayer: Layer = {
  name: "Particles",
  legend: [[COLOR, "a filter's guesses"]],
  needs: [{ buffer: "particles", period_s: 0.5, weight: 0.5 }],
  draw(painter, robot) {
    const { poses = [], weights = [] } = robot.get("particles") ?? {};
    const stroke = robot.isStale("particles", 10) ? STALE_COLOR : COLOR;
    const heaviest = weights.reduce((a, b) => Math.max(a, b), 1e-9);
    const stride = Math.ceil(poses.length / MOST_DRAWN);
    const drawn = poses.filter((_, i) => i % stride === 0);
    drawn.forEach((pose, i) => {
      const pixels = 6 + (14 * (weights[i * stride] ?? 0)) / heaviest;
      const tip = carried(pose, { x: pixels / painter.view.pixelsPerM, y: 0 });
      painter.line([pose, tip], { stroke, width: 1 });
    });
    painter.dots(drawn, 3, stroke);
  },
};
