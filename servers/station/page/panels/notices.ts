import { el } from "../core/dom";
import type { PanelKind } from "../core/panel";
import { labelOf } from "./robots";

const MOST_SHOWN = 3;
const SUCCESS_MS = 2500;
const FAILURE_MS = 8000;

/** The outcome of each command, for a moment. */
export const noticesPanel: PanelKind = {
  slot: "overlay",
  title: "Notices",
  create(station) {
    const element = el("div", "notices");
    element.role = "log";
    station.onNotice = ({ robot, text, is_failure }) => {
      const source = station.robots[robot];
      const prefix = source && source !== station.robot ? `${labelOf(station, source)}: ` : "";
      const notice = el("p", is_failure ? "failure" : "", prefix + text);
      element.append(notice);
      if (element.childElementCount > MOST_SHOWN) element.firstElementChild?.remove();
      setTimeout(() => notice.remove(), is_failure ? FAILURE_MS : SUCCESS_MS);
    };
    return { element, update: () => undefined };
  },
};
