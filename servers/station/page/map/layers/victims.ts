import { distance, type Layer } from "../layer";
import { BACKDROP } from "../painter";

const COLORS = { confirmed: "#f0385f", possible: "#f7d154", rejected: "#7b889b" };
const RADIUS = 11;

export const victimLayer: Layer = {
  name: "Victims",
  legend: Object.entries(COLORS).map(([state, color]) => [color, state]),
  needs: [{ buffer: "victims", period_s: 0.25, weight: 2 }],
  draw(painter, robot) {
    const waitingId = robot.get("decision")?.waiting_victim_id;
    for (const { id, state, position, uncertainty_m } of robot.get("victims")?.victims ?? []) {
      const color = COLORS[state];
      const doubt = uncertainty_m * painter.view.pixelsPerM;
      if (state === "possible" && doubt > RADIUS) {
        painter.circle(position, doubt, {
          fill: `${color}20`,
          stroke: color,
          width: 1,
          dash: [3, 3],
        });
      }
      if (id === waitingId) painter.circle(position, RADIUS + 6, { stroke: color, width: 3 });
      const isConfirmed = state === "confirmed";
      painter.circle(position, state === "rejected" ? RADIUS - 2 : RADIUS, {
        fill: isConfirmed ? color : BACKDROP,
        stroke: isConfirmed ? "#ffffff" : color,
        width: 2,
      });
      painter.symbol(position, String(id), isConfirmed ? "#ffffff" : color);
    }
  },
  pick(robot, point, reachM) {
    const victim = robot
      .get("victims")
      ?.victims.find((each) => distance(each.position, point) < reachM);
    return victim && { victimId: victim.id };
  },
};
