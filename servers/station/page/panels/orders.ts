import { button, el, setEnabled, setShown } from "../core/dom";
import type { PanelKind } from "../core/panel";

export const ordersPanel: PanelKind = {
  slot: "orders",
  title: "Orders",
  create(station) {
    const order = (label: string, name: "release" | "autonomy_on" | "autonomy_off" | "home") =>
      button(label, () => station.send({ type: "order", order: name }));
    // Each order has a place of its own, so that a double click cannot give the next one.
    const search = order("Search", "autonomy_on");
    const pause = order("Pause", "autonomy_off");
    const home = order("Return home", "home");
    const release = order("Release stop", "release");
    release.className = "urgent";
    const files = button("Mission files", () => station.send({ type: "download" }));
    files.title = "Download the map, the victims and the rest as they stand now";
    return {
      element: el("div", "order-list", search, pause, home, files, release),
      needs: [{ buffer: "mission_command", period_s: 0.2 }],
      update(robot) {
        const mode = robot.get("status")?.mode;
        const task = mode === "autonomous" ? robot.get("mission_command")?.task : undefined;
        const mayStart = robot.obeysUs && mode !== "stopped";
        setEnabled(search, mayStart);
        setEnabled(home, mayStart);
        setEnabled(pause, robot.obeysUs && mode === "autonomous");
        setEnabled(release, robot.obeysUs);
        setEnabled(files, robot.isUp);
        search.classList.toggle("running", robot.isUp && task === "search");
        home.classList.toggle("running", robot.isUp && task === "home");
        setShown(release, mode === "stopped" && !robot.isReplay);
      },
    };
  },
};
