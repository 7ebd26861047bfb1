import { LOW_BATTERY } from "../core/alerts";
import { el, meter, setAttribute, setStale, setText } from "../core/dom";
import { clock, fixed } from "../core/format";
import type { PanelKind } from "../core/panel";
import type { Robot } from "../core/robot";

interface Reading {
  value: string;
  note: string;
  /** How full its bar is. */
  share: number;
  isPoor?: boolean;
  isStale: boolean;
}

function missionClock(robot: Robot): Reading {
  const mission = robot.get("mission_status");
  const limitS = mission?.time_limit_s ?? 0;
  const share = mission && limitS > 0 ? mission.elapsed_s / limitS : 0;
  return {
    value: mission ? clock(mission.elapsed_s) : "–",
    note: limitS > 0 ? `of ${clock(limitS)}` : "",
    share,
    isPoor: share > 0.9,
    isStale: robot.isStale("mission_status", 5),
  };
}

function battery(robot: Robot): Reading {
  const charge = robot.get("odometry")?.battery_charge ?? -1;
  return {
    value: charge < 0 ? "–" : `${fixed(100 * charge)} %`,
    note: "",
    share: Math.max(charge, 0),
    isPoor: charge >= 0 && charge < LOW_BATTERY,
    isStale: robot.isStale("odometry", 3),
  };
}

function linkQuality({ link, isUp }: Robot): Reading {
  const UNDRIVABLE_S = 0.5;
  const delayS = Math.max(link.round_trip_s, link.silence_s - 0.05);
  if (!isUp) return { value: "–", note: "", share: 0, isStale: true };
  return {
    value: `${fixed(1000 * link.round_trip_s)} ms`,
    note: `${fixed((8 * link.bytes_per_s) / 1e6, 1)} Mbit/s`,
    share: Math.max(1 - delayS / UNDRIVABLE_S, 0.05),
    isPoor: delayS > UNDRIVABLE_S / 2,
    isStale: false,
  };
}

function gauge(name: string, read: (robot: Robot) => Reading) {
  const value = el("b");
  const note = el("small");
  const bar = meter();
  const element = el(
    "div",
    "gauge",
    el("label", "", name),
    el("div", "", value, note),
    bar.element,
  );
  element.dataset.gauge = name;
  const update = (robot: Robot): void => {
    const reading = read(robot);
    setText(value, reading.value);
    setText(note, reading.note);
    bar.show(reading.share);
    element.classList.toggle("poor", reading.isPoor ?? false);
    setStale(element, reading.isStale);
  };
  return { element, update };
}

export const gaugesPanel: PanelKind = {
  slot: "header",
  title: "Gauges",
  create() {
    const link = gauge("Link", linkQuality);
    const gauges = [gauge("Mission", missionClock), gauge("Battery", battery), link];
    return {
      element: el("div", "gauges", ...gauges.map(({ element }) => element)),
      update(robot) {
        for (const each of gauges) each.update(robot);
        const secrecy = robot.link.encrypted ? "encrypted" : "not encrypted";
        setAttribute(link.element, "title", `Round trip to ${robot.endpoint}, ${secrecy}`);
      },
    };
  },
};
