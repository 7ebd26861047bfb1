import { alertsOf } from "../core/alerts";
import { button, el, rows, setAttribute, setShown, setText } from "../core/dom";
import type { PanelKind } from "../core/panel";
import type { Robot } from "../core/robot";
import type { Station } from "../core/station";
import { stateOf } from "./mode";

/** Numbered where there are several, since robots may share a name. */
export const labelOf = (station: Station, robot: Robot): string =>
  station.robots.length > 1 ? `${robot.index + 1} ${robot.name}` : robot.name;

export const robotsPanel: PanelKind = {
  slot: "orders",
  title: "Robots",
  create(station) {
    const list = el("nav", "robot-list");
    const show = rows<Robot>(list, () => {
      const name = el("span");
      const badge = el("em", "badge");
      const element = el("button", "", el("i", "dot"), name, badge);
      return {
        element,
        show(robot) {
          const alerts = robot === station.robot ? 0 : alertsOf(robot).length;
          element.onclick = () => station.send({ type: "select" }, robot);
          setAttribute(element, "aria-pressed", String(robot === station.robot));
          setAttribute(element, "data-state", stateOf(robot));
          setAttribute(element, "title", `${robot.endpoint}: ${stateOf(robot)}`);
          setText(name, labelOf(station, robot));
          setText(badge, String(alerts));
          setShown(badge, alerts > 0);
        },
      };
    });
    const stopEach = (): void => {
      for (const robot of station.robots) {
        if (!robot.isReplay) station.send({ type: "order", order: "stop" }, robot);
      }
    };
    const stopAll = button("Stop all", stopEach, "danger");
    return {
      element: el("div", "robots", list, stopAll),
      update() {
        show(station.robots);
        setShown(stopAll, station.robots.length > 1);
      },
    };
  },
};
