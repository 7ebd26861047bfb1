import type { Buffers, ReplayMark } from "../core/buffers";
import { el, iconButton, setEnabled, setShown, setText } from "../core/dom";
import { clock, colorOf, words } from "../core/format";
import type { ReplayOrder } from "../core/messages";
import type { PanelKind } from "../core/panel";

const SPEEDS = [0.25, 0.5, 1, 2, 4, 8, 16];
const SEEK_PERIOD_MS = 150;

type ReplayStatus = Buffers["replay_status"];

const speedOption = (speed: number): HTMLOptionElement => new Option(`${speed}×`, String(speed));

/** To a hundredth of a second, which tells one decision from the next. */
function fineClock(seconds: number): string {
  const hundredths = Math.round(100 * seconds);
  return `${clock(hundredths / 100)}.${String(hundredths % 100).padStart(2, "0")}`;
}

function markElement(mark: ReplayMark, status: ReplayStatus, seek: (timeS: number) => void) {
  const element = el("button", mark.kind);
  const share = (mark.time_s - status.start_s) / (status.end_s - status.start_s);
  element.style.left = `${100 * share}%`;
  element.style.setProperty("--tint", colorOf(mark.text || "idle"));
  element.title = element.ariaLabel = `${clock(mark.time_s)} ${words(mark.text) || "Autonomy off"}`;
  element.tabIndex = mark.kind === "victim" ? 0 : -1;
  element.onclick = () => seek(mark.time_s);
  return element;
}

/** Shown while the robot in view is a `kelpie replay`. */
export const replayPanel: PanelKind = {
  slot: "bottom",
  title: "Replay",
  create(station) {
    const give = (order: ReplayOrder, value = 0): void =>
      station.send({ type: "replay", order, value });
    const seek = (timeS: number): void => give("seek", timeS);
    const back = iconButton("M4 3v10M12 3l-6 5 6 5z", "One decision back", () => give("step_back"));
    const play = iconButton("M5 3l8 5-8 5z", "Play", () => give("play"));
    const pause = iconButton("M5 3v10M11 3v10", "Pause the replay", () => give("pause"));
    const step = iconButton("M12 3v10M4 3l6 5-6 5z", "One decision on", () => give("step_forward"));

    const speed = el("select", "", ...SPEEDS.map(speedOption));
    speed.ariaLabel = "Speed";
    speed.onchange = () => give("set_speed", Number(speed.value));
    let shownSpeed = NaN;
    const showSpeed = (value: number): void => {
      if (value === shownSpeed) return;
      shownSpeed = value;
      if (!SPEEDS.includes(value)) speed.add(speedOption(value));
      speed.value = String(value);
    };

    const slider = Object.assign(el("input"), {
      type: "range",
      step: "any",
      ariaLabel: "Position",
    });
    let soughtMs = -Infinity;
    slider.onchange = () => seek(slider.valueAsNumber);
    slider.oninput = () => {
      if (performance.now() < soughtMs + SEEK_PERIOD_MS) return;
      soughtMs = performance.now();
      seek(slider.valueAsNumber);
    };

    const marks = el("div", "marks");
    let shownMarks: Buffers["replay_marks"] | undefined;
    const time = el("time");
    const scrub = el("div", "scrub", marks, slider);
    const element = el("section", "player", back, play, pause, step, speed, scrub, time);
    return {
      element,
      needs: [{ buffer: "replay_status", period_s: 0.05 }, { buffer: "replay_marks" }],
      update(robot) {
        const status = robot.get("replay_status");
        setShown(element, robot.isReplay && status !== undefined);
        if (!status) return;
        setShown(play, !status.playing);
        setShown(pause, status.playing);
        for (const each of [back, play, pause, step, speed, slider]) setEnabled(each, robot.isUp);
        showSpeed(status.speed);
        setText(time, `${fineClock(status.position_s)} / ${clock(status.end_s)}`);
        slider.min = String(status.start_s);
        slider.max = String(status.end_s);
        if (!slider.matches(":active")) slider.valueAsNumber = status.position_s;
        const all = robot.get("replay_marks");
        if (all === shownMarks) return;
        shownMarks = all;
        marks.replaceChildren(...(all?.marks ?? []).map((mark) => markElement(mark, status, seek)));
      },
    };
  },
};
