import type { Layer } from "../layer";
import { STALE_COLOR } from "../painter";

const PATH = "#35e09b";
const BLOCKED = "#ff5d62";

export const routeLayer: Layer = {
  name: "Route",
  legend: [
    [PATH, "path, goal"],
    [BLOCKED, "blocked"],
  ],
  needs: ["behavior_command", "route_command", "route_status"].map((buffer) => ({
    buffer,
    period_s: 0.25,
  })),
  draw(painter, robot) {
    for (const spot of robot.get("route_status")?.blocked_spots ?? []) {
      painter.symbol(spot, "✕", BLOCKED);
    }
    const color = robot.isStale("route_status", 3) ? STALE_COLOR : PATH;
    const path = robot.get("behavior_command");
    if (path?.motion === "travel") {
      painter.line(path.waypoints, { stroke: color, width: 2.5, dash: [7, 4] });
    }
    const route = robot.get("route_command");
    if (route?.motion !== "travel") return;
    painter.circle(route.goal, 9, { stroke: color, width: 2 });
    painter.circle(route.goal, 3, { fill: color });
  },
};
