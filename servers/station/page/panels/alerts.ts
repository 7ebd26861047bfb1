import { type Alert, alertsOf } from "../core/alerts";
import { el, rows, setAttribute, setShown, setText } from "../core/dom";
import type { PanelKind } from "../core/panel";
import type { Robot } from "../core/robot";
import type { Station } from "../core/station";
import { labelOf } from "./robots";

const MOST_SHOWN = 5;
const STATION_LOST =
  "The station's program does not answer, so nothing can be sent, not even a stop. " +
  "If it was restarted, open the new address that it printed.";

type Sourced = Alert & { robot: Robot };

function allAlerts(station: Station): Sourced[] {
  const inView = station.robot;
  if (!station.isReachable) return [{ level: "danger", text: STATION_LOST, robot: inView }];
  const ofRobot = (robot: Robot): Sourced[] => alertsOf(robot).map((each) => ({ ...each, robot }));
  const own = ofRobot(inView).filter(({ victimId }) => victimId !== station.openVictimId);
  const others = station.robots.filter((robot) => robot !== inView).flatMap(ofRobot);
  const rank = ({ level }: Alert): number => ["danger", "warning", "info"].indexOf(level);
  return [...own, ...others].sort((a, b) => rank(a) - rank(b)).slice(0, MOST_SHOWN);
}

/** Banners over the map, for the robot in view and for all others. */
export const alertsPanel: PanelKind = {
  slot: "overlay",
  title: "Alerts",
  create(station) {
    const element = el("div", "alerts");
    const show = rows<Sourced>(element, () => {
      const source = el("b");
      const text = el("span");
      const view = el("button", "", "Show");
      const banner = el("div", "alert", source, text, view);
      return {
        element: banner,
        show(alert) {
          const isElsewhere = alert.robot !== station.robot;
          setAttribute(banner, "data-level", alert.level);
          setText(source, labelOf(station, alert.robot));
          setShown(source, isElsewhere);
          setText(text, alert.text);
          setShown(view, isElsewhere || alert.victimId !== undefined);
          view.onclick = () => {
            if (isElsewhere) station.send({ type: "select" }, alert.robot);
            else station.openVictimId = alert.victimId ?? 0;
          };
        },
      };
    });
    return { element, update: () => show(allAlerts(station)) };
  },
};
