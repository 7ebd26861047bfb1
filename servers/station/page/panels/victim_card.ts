import type { Base64, Victim } from "../core/buffers";
import { button, el, iconButton, rows, setAttribute, setEnabled } from "../core/dom";
import { setShown, setStale, setText, textRow } from "../core/dom";
import { fixed, place, sentence } from "../core/format";
import type { PanelKind } from "../core/panel";
import type { Robot } from "../core/robot";

/** A card that has only just opened takes no click: that was meant for what lay there before. */
const SETTLING_MS = 700;

export const verdictOf = ({ state, reviewed }: Victim): string =>
  sentence(state) + (state === "possible" ? "" : reviewed ? " by the operator" : " by the robot");

function photo(name: string) {
  const image = el("img");
  image.alt = name;
  let shown = "";
  const show = (jpeg: Base64 = ""): void => {
    setShown(image, jpeg !== "");
    if (jpeg !== "" && jpeg !== shown) image.src = `data:image/jpeg;base64,${jpeg}`;
    shown = jpeg;
  };
  return { element: el("figure", "", el("figcaption", "", `No ${name}`), image), show };
}

function factsOf({ position, uncertainty_m, temperature_c }: Victim): string {
  const facts = [`${place(position)} ± ${fixed(uncertainty_m, 2)}`, `${fixed(position.z, 1)} m up`];
  if (temperature_c > 0) facts.push(`${fixed(temperature_c, 1)} °C`);
  return facts.join(" · ");
}

/** Opens by itself while the robot waits for a verdict, and for any victim that is clicked. */
export const victimCardPanel: PanelKind = {
  slot: "overlay",
  title: "Victim",
  create(station) {
    const title = el("b");
    const state = el("span", "chip");
    const waiting = el("p", "waiting");
    const facts = el("p", "facts");
    const evidence = el("ul");
    const showEvidence = rows(evidence, () => textRow("li"));
    const color = photo("colour picture");
    const thermal = photo("thermal picture");
    let shownId = 0;
    let shownSinceMs = 0;
    const verdict = (label: string, kind: "confirm_victim" | "reject_victim"): HTMLElement => {
      const give = (): void => {
        station.send({ type: "annotate", kind, id: shownId, label: `${label} victim ${shownId}` });
        station.openVictimId = 0;
      };
      return button(label, give, kind);
    };
    const verdicts = [verdict("Confirm", "confirm_victim"), verdict("Reject", "reject_victim")];
    const close = iconButton("M4 4l8 8M12 4l-8 8", "Close", () => (station.openVictimId = 0));
    const element = el(
      "article",
      "victim-card",
      el("h3", "", title, state, close),
      waiting,
      el("div", "photos", color.element, thermal.element),
      facts,
      evidence,
      el("div", "verdicts", ...verdicts),
    );

    let announced = { robot: station.robot, id: 0 };
    const followWaiting = (robot: Robot, id: number): void => {
      if (robot !== announced.robot) announced = { robot, id: 0 };
      // The card never changes under a pointer that is about to give a verdict.
      if (id === announced.id || element.matches(":hover")) return;
      if (id !== 0 || station.openVictimId === announced.id) station.openVictimId = id;
      announced = { robot, id };
    };

    return {
      element,
      needs: [{ buffer: "victim_pictures", period_s: 1 }],
      update(robot) {
        const decision = robot.get("decision");
        followWaiting(robot, decision?.waiting_victim_id ?? 0);
        const victim = robot.get("victims")?.victims.find(({ id }) => id === station.openVictimId);
        setShown(element, victim !== undefined);
        if (victim?.id !== shownId) shownSinceMs = performance.now();
        shownId = victim?.id ?? 0;
        if (!victim) return;
        const isWaiting = decision?.waiting_victim_id === victim.id;
        const pictures = robot.get("victim_pictures")?.pictures;
        const best = pictures?.find(({ victim_id }) => victim_id === victim.id);
        setText(title, `Victim ${victim.id}`);
        setText(state, verdictOf(victim));
        setAttribute(state, "data-victim", victim.state);
        setShown(waiting, isWaiting);
        setText(waiting, sentence(decision?.reason.replace(/^victim \d+: /, "") ?? ""));
        setStale(waiting, robot.isStale("decision", 2));
        color.show(best?.color_jpeg);
        thermal.show(best?.thermal_jpeg);
        setText(facts, factsOf(victim));
        showEvidence(victim.evidence.map(sentence));
        const hasSettled = performance.now() > shownSinceMs + SETTLING_MS;
        for (const each of verdicts) setEnabled(each, robot.obeysUs && hasSettled);
      },
    };
  },
};
