import { button, el, setShown, setText } from "../core/dom";
import type { ControlRequest } from "../core/messages";
import type { PanelKind } from "../core/panel";
import type { Robot } from "../core/robot";

type Situation = "down" | "replay" | "watcher" | "ours" | "asked" | "free" | "theirs" | "asking";

function situationOf({ isUp, isReplay, standing }: Robot): [Situation, string] {
  const { holder, requester } = standing;
  if (!isUp) return ["down", ""];
  if (isReplay) return ["replay", "A recording: nothing can be commanded"];
  if (!standing.may_command) return ["watcher", "This key may only watch and stop"];
  if (standing.has_control) {
    return requester ? ["asked", `${requester} asks for control`] : ["ours", "You have control"];
  }
  if (holder === "") return ["free", "Nobody has control"];
  return standing.is_requester
    ? ["asking", `You have asked ${holder}`]
    : ["theirs", `Watching; ${holder} has control`];
}

const CHOICES: [Situation, string, ControlRequest][] = [
  ["ours", "Give up", "release"],
  ["asked", "Hand over", "release"],
  ["asked", "Keep", "keep"],
  ["free", "Take control", "take"],
  ["theirs", "Ask for control", "take"],
  ["asking", "Seize", "seize"],
  ["asking", "Withdraw", "release"],
];

/** Who holds control, and the handing over. */
export const controlPanel: PanelKind = {
  slot: "orders",
  title: "Control",
  create(station) {
    const text = el("span");
    const choices = CHOICES.map(([when, label, request]) => ({
      when,
      element: button(label, () => station.send({ type: "control", request })),
    }));
    const element = el("div", "control", text, ...choices.map((choice) => choice.element));
    return {
      element,
      update(robot) {
        const [situation, inWords] = situationOf(robot);
        element.dataset.situation = situation;
        setText(text, inWords);
        for (const choice of choices) setShown(choice.element, choice.when === situation);
      },
    };
  },
};
