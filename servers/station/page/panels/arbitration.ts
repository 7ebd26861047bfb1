import type { Flag, Score } from "../core/buffers";
import { el, meter, type Row, rows, setAttribute, setShown, setStale } from "../core/dom";
import { setText, svg } from "../core/dom";
import { colorOf, fixed, sentence, words } from "../core/format";
import { type PanelKind, section } from "../core/panel";

const SIDES = ["front", "right", "back", "left"] as const;

/** The robot from above, with an arc on each side that glows with the severity there. */
function flagRow(): Row<Flag> {
  const arcs = SIDES.map((side, quarter) => {
    const shape = { d: "M-7-10a12 12 0 0 1 14 0", transform: `rotate(${90 * quarter})` };
    return { side, track: svg("path", shape), glow: svg("path", { ...shape, class: "glow" }) };
  });
  const rose = svg(
    "svg",
    { viewBox: "-15 -15 30 30" },
    svg("path", { class: "body", d: "M0-5l4 9-4-2-4 2z" }),
    ...arcs.flatMap(({ track, glow }) => [track, glow]),
  );
  const [name, detail, severity] = [el("b"), el("small"), el("span")];
  const element = el("div", "flag", rose, el("div", "", name, detail), severity);
  return {
    element,
    show(flag) {
      for (const { side, glow } of arcs) {
        setAttribute(glow, "opacity", flag[side] > 0 ? (0.3 + 0.7 * flag[side]).toFixed(1) : "0");
      }
      const sides = SIDES.filter((side) => flag[side] > 0).map(
        (side) => `${side} ${fixed(flag[side], 2)}`,
      );
      setText(name, words(flag.name));
      setText(detail, sides.join(" · ") || flag.detail);
      setText(severity, fixed(flag.severity, 2));
      setAttribute(
        element,
        "title",
        `Priority ${fixed(flag.priority, 1)}. ${sentence(flag.detail)}`,
      );
    },
  };
}

function scoreRow(): Row<Score & { share: number; wins: boolean }> {
  const [name, value, bar] = [el("span"), el("span"), meter()];
  const element = el("div", "score", el("i", "dot"), name, bar.element, value);
  return {
    element,
    show(score) {
      element.style.setProperty("--tint", colorOf(score.name));
      element.classList.toggle("winner", score.wins);
      element.classList.toggle("out", score.suitability <= 0);
      setText(name, words(score.name) + (score.continuing ? " ↻" : ""));
      setText(value, fixed(score.suitability, score.suitability < 10 ? 2 : 0));
      bar.show(score.share);
      const grounds = [...score.flags.map(words), ...(score.continuing ? ["Unfinished"] : [])];
      setAttribute(element, "title", grounds.join(", "));
    },
  };
}

/** Why the robot does what it does: the winner, every behaviour's score, and the flags behind them. */
export const arbitrationPanel: PanelKind = {
  slot: "right",
  title: "Arbitration",
  create() {
    const [winner, reason, scores, flags] = [el("b"), el("span"), el("div"), el("div", "flags")];
    const verdict = el("div", "decision", winner, reason);
    const calm = el("p", "summary", "None is raised");
    const showScores = rows(scores, scoreRow);
    const showFlags = rows(flags, flagRow);
    const heading = el("h2", "", el("span", "", "Situation flags"), el("small", "", "severity"));
    const body = el("div", "body", verdict, scores, heading, calm, flags);
    return {
      element: section("arbitration", "Arbitration", el("small", "", "suitability"), body),
      needs: [{ buffer: "decision", period_s: 0.1, weight: 2 }],
      update(robot) {
        const decision = robot.get("decision");
        const { behavior = "", scores: all = [], flags: raised = [] } = decision ?? {};
        const best = Math.max(...all.map(({ suitability }) => suitability), 1e-9);
        verdict.style.setProperty("--tint", colorOf(behavior || "idle"));
        setText(winner, words(behavior) || (decision ? "Autonomy is off" : "No decision yet"));
        setText(
          reason,
          behavior
            ? sentence(decision?.reason ?? "")
            : decision
              ? "No behaviour drives. These are the scores that they would have."
              : "",
        );
        showScores(
          all.map((each) => ({
            ...each,
            share: each.suitability / best,
            wins: each.name === behavior,
          })),
        );
        showFlags([...raised].sort((a, b) => b.priority - a.priority));
        setShown(calm, decision !== undefined && raised.length === 0);
        setStale(body, robot.isStale("decision", 1));
      },
    };
  },
};
