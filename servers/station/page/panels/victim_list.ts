import type { Victim } from "../core/buffers";
import { el, rows, setAttribute, setShown, setStale, setText, textRow } from "../core/dom";
import { fixed, place } from "../core/format";
import type { PanelKind } from "../core/panel";
import { verdictOf } from "./victim_card";

const ORDER = ["confirmed", "possible", "rejected"];

/** What has been found, and what the search has left out. */
export const victimListPanel: PanelKind = {
  slot: "details",
  title: "Victims",
  create(station) {
    const summary = el("p", "summary");
    const list = el("div");
    const show = rows<Victim>(list, () => {
      const [number, state, where, heat] = [el("i", "pin"), el("b"), el("small"), el("span")];
      const element = el("button", "victim", number, el("div", "", state, where), heat);
      return {
        element,
        show(victim) {
          element.onclick = () => (station.openVictimId = victim.id);
          setAttribute(element, "data-victim", victim.state);
          setAttribute(element, "aria-pressed", String(victim.id === station.openVictimId));
          setText(number, String(victim.id));
          setText(state, verdictOf(victim));
          setText(where, place(victim.position));
          setText(heat, victim.temperature_c > 0 ? `${fixed(victim.temperature_c)} °C` : "");
        },
      };
    });
    const gaps = el("ul");
    const showGaps = rows(gaps, () => textRow("li"));
    const unsearched = el("div", "unsearched", el("label", "", "Not searched"), gaps);
    const element = el("div", "victims", summary, list, unsearched);
    return {
      element,
      update(robot) {
        const victims = robot.get("victims")?.victims ?? [];
        const byState = ORDER.map((state) => victims.filter((victim) => victim.state === state));
        const counts = byState.map((group, i) => `${group.length} ${ORDER[i] ?? ""}`);
        const none = robot.get("victims") ? "Nobody has been found yet" : "Not known yet";
        setText(summary, victims.length > 0 ? counts.join(" · ") : none);
        show(byState.flat());
        const left = robot.get("mission_status")?.unsearched ?? [];
        setShown(unsearched, left.length > 0);
        showGaps(left.map(({ position, reason }) => `${place(position)}: ${reason}`));
        setStale(element, robot.isStale("victims", 5));
      },
    };
  },
};
