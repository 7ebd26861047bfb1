import type { Buffers, Echo } from "../core/buffers";
import { el, rows, setAttribute, setStale, setText } from "../core/dom";
import { motion, place, sentence, words } from "../core/format";
import type { PanelKind } from "../core/panel";
import type { Robot } from "../core/robot";

interface Level {
  name: string;
  serial?: number;
  command?: string;
  status?: { echo: Echo; reason: string };
  isStale: boolean;
}

const BUFFERS: (keyof Buffers)[] = [
  "mission_command",
  "route_command",
  "route_status",
  "behavior_command",
  "drive_command",
];

function levelsOf(robot: Robot): Level[] {
  const mission = robot.get("mission_command");
  const route = robot.get("route_command");
  const behavior = robot.get("behavior_command");
  const drive = robot.get("drive_command");
  const level = (
    name: string,
    status: "mission_status" | "route_status" | "decision" | "status",
    serial?: number,
    command?: string,
  ): Level => ({
    name,
    serial,
    command,
    status: robot.get(status),
    isStale: robot.isStale(status, 3),
  });
  const toGoal = route?.motion === "travel" ? ` to ${place(route.goal)}` : "";
  const byWay = behavior?.motion === "travel" ? ` by ${behavior.waypoints.length} waypoints` : "";
  return [
    level("Mission", "mission_status", mission?.serial, mission && words(mission.task)),
    level("Route", "route_status", route?.serial, route && words(route.motion) + toGoal),
    level("Behaviour", "decision", behavior?.serial, behavior && words(behavior.motion) + byWay),
    level("Drive", "status", drive?.serial, drive && motion(drive.twist)),
  ];
}

/** Each level's command from above, and its status back with the serial that it echoes. */
export const hierarchyPanel: PanelKind = {
  slot: "details",
  title: "Hierarchy",
  create() {
    const element = el("div", "hierarchy");
    const show = rows<Level>(element, () => {
      const [name, progress, command, status] = [el("b"), el("span", "chip"), el("p"), el("p")];
      const box = el("div", "level", el("div", "", name, progress), command, status);
      return {
        element: box,
        show(level) {
          const echo = level.status?.echo;
          setText(name, level.name);
          setText(progress, echo?.serial ? `#${echo.serial} ${echo.progress}` : "–");
          setAttribute(progress, "data-progress", echo?.serial ? echo.progress : "");
          setText(
            command,
            level.serial ? `↓ #${level.serial} ${level.command ?? ""}` : "↓ No command",
          );
          setText(status, `↑ ${sentence(level.status?.reason ?? "") || "Nothing to report"}`);
          setAttribute(status, "title", level.status?.reason ?? "");
          setStale(box, level.isStale);
        },
      };
    });
    return {
      element,
      needs: BUFFERS.map((buffer) => ({ buffer, period_s: 0.25 })),
      update: (robot) => show(levelsOf(robot)),
    };
  },
};
