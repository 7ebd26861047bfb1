import { el, isTyping, setEnabled, setText } from "../core/dom";
import type { PanelKind } from "../core/panel";

export const stopPanel: PanelKind = {
  slot: "header",
  title: "Stop",
  create(station) {
    const hint = el("small");
    const element = el("button", "stop", el("b", "", "Stop"), hint);
    const stop = (): void => {
      if (!element.disabled) station.send({ type: "order", order: "stop" });
    };
    // On the way down: a hurried hand may leave the button before it lets go.
    element.onpointerdown = stop;
    element.onclick = (event) => {
      if (event.detail === 0) stop();
    };
    // Space must never press whichever button has the focus instead.
    const onKey = (event: KeyboardEvent): void => {
      if (event.code !== "Space" || isTyping(event)) return;
      event.preventDefault();
      if (event.type === "keydown" && !event.repeat) stop();
    };
    addEventListener("keydown", onKey, { capture: true });
    addEventListener("keyup", onKey, { capture: true });
    return {
      element,
      update(robot) {
        setEnabled(element, !robot.isReplay);
        setText(hint, robot.isStopPending ? "sending…" : "space bar");
      },
    };
  },
};
