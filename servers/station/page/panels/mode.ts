import type { Mode } from "../core/buffers";
import { el, setAttribute, setStale, setText } from "../core/dom";
import { sentence, words } from "../core/format";
import type { PanelKind } from "../core/panel";
import type { Robot } from "../core/robot";

const STATUS_LIFE_S = 1.5;

type State = Mode | "connecting" | "lost" | "silent";

const NAMES: Record<State, string> = {
  idle: "Idle",
  teleop: "Manual",
  autonomous: "Autonomous",
  stopped: "Stopped",
  connecting: "Connecting",
  lost: "Link lost",
  silent: "No status",
};

/** A mode is claimed only while it is known to hold. */
export function stateOf(robot: Robot): State {
  if (robot.link.state !== "up") return robot.link.state;
  const status = robot.get("status");
  return status && !robot.isStale("status", STATUS_LIFE_S) ? status.mode : "silent";
}

export const modePanel: PanelKind = {
  slot: "header",
  title: "Mode",
  create() {
    const mode = el("strong", "mode");
    const behavior = el("b");
    const reason = el("span");
    const account = el("div", "account", behavior, reason);
    mode.role = "status";
    return {
      element: el("div", "state", mode, account),
      update(robot) {
        const state = stateOf(robot);
        const status = robot.get("status");
        setAttribute(document.body, "data-state", state);
        document.body.classList.toggle("replay", robot.isReplay);
        setText(mode, NAMES[state]);
        const title = `${NAMES[state]} · ${robot.name} · Kelpie`;
        if (document.title !== title) document.title = title;

        const doing = !status ? "" : words(status.behavior) || NAMES[status.mode];
        const isCurrent = state === status?.mode;
        setText(behavior, isCurrent || !status ? doing : `Last known: ${doing}`);
        setText(reason, sentence(status?.reason ?? "nothing has been heard of the robot yet"));
        setAttribute(account, "title", reason.textContent ?? "");
        setStale(account, !isCurrent);
      },
    };
  },
};
