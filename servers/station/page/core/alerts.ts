import { duration, fixed } from "./format";
import type { Robot } from "./robot";

export interface Alert {
  level: "danger" | "warning" | "info";
  text: string;
  victimId?: number;
}

export const LOW_BATTERY = 0.2;

function linkAlert({ link, endpoint }: Robot): Alert {
  if (link.trouble !== "") return { level: "danger", text: `No link: ${link.trouble}` };
  if (link.state === "connecting") return { level: "info", text: `Waiting for ${endpoint}` };
  const text = `Link lost for ${duration(link.silence_s)}. What you see is old. Reconnecting…`;
  return { level: "danger", text };
}

/** What needs the operator, gravest first. The station subscribes to these buffers for all robots. */
export function alertsOf(robot: Robot): Alert[] {
  const alerts: Alert[] = [];
  if (!robot.isUp) {
    if (robot.isStopPending) {
      alerts.push({ level: "danger", text: "The stop has NOT arrived yet. It is being repeated." });
    }
    return [...alerts, linkAlert(robot)];
  }
  for (const { name, fault } of robot.get("health")?.modules ?? []) {
    if (fault !== "") alerts.push({ level: "danger", text: `${name}: ${fault}` });
  }
  const victimId = robot.get("decision")?.waiting_victim_id ?? 0;
  if (victimId !== 0) {
    alerts.push({ level: "warning", text: `Victim ${victimId} waits for a verdict`, victimId });
  }
  const charge = robot.get("odometry")?.battery_charge ?? -1;
  if (charge >= 0 && charge < LOW_BATTERY) {
    alerts.push({ level: "warning", text: `Battery at ${fixed(100 * charge)} %` });
  }
  if (robot.standing.has_control && robot.standing.requester !== "") {
    alerts.push({ level: "warning", text: `${robot.standing.requester} asks for control` });
  }
  const mission = robot.get("mission_status");
  if (mission && mission.end_reason !== "") {
    alerts.push({ level: "info", text: `The search has ended: ${mission.end_reason}` });
  }
  return alerts;
}
