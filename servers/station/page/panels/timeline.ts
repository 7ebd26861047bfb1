import type { Switch } from "../core/buffers";
import { el, rows, setAttribute, setShown, setStale, setText } from "../core/dom";
import { clock, colorOf, sentence, words } from "../core/format";
import type { PanelKind } from "../core/panel";
import type { Robot } from "../core/robot";

const SPAN_S = 120;
const TICKS = ["2 min ago", "90 s", "60 s", "30 s", "now"];
const MOST_LISTED = 60;

const nameOf = ({ behavior, mode }: Switch): string => behavior || mode;
const labelOf = (each: Switch): string => (each.mode === "teleop" ? "Manual" : words(nameOf(each)));

const switchesOf = (robot: Robot): Switch[] => robot.get("timeline")?.switches ?? [];

/** Who has been in charge of late. A replay has its scrub bar instead. */
export const timelinePanel: PanelKind = {
  slot: "bottom",
  title: "Timeline",
  create() {
    const band = el("div", "band");
    const show = rows<Switch & { from: number; to: number }>(band, () => {
      const element = el("span");
      return {
        element,
        show(stretch) {
          element.style.left = `${(100 * stretch.from).toFixed(1)}%`;
          element.style.width = `${(100 * (stretch.to - stretch.from)).toFixed(1)}%`;
          element.style.setProperty("--tint", colorOf(nameOf(stretch)));
          element.classList.toggle("brief", stretch.to - stretch.from < 0.005);
          setText(element, stretch.to - stretch.from > 0.1 ? labelOf(stretch) : "");
          setAttribute(element, "title", `${labelOf(stretch)}: ${stretch.reason}`);
        },
      };
    });
    const ticks = el("div", "ticks", ...TICKS.map((text) => el("span", "", text)));
    const element = el("section", "timeline", band, ticks);
    return {
      element,
      update(robot) {
        setShown(element, !robot.isReplay);
        const switches = switchesOf(robot);
        const knownUntilS = robot.nowS - robot.ageS("status");
        const share = (timeS: number): number => Math.max(1 - (robot.nowS - timeS) / SPAN_S, 0);
        const stretches = switches.map((each, i) => ({
          ...each,
          from: share(each.stamp_s),
          to: share(switches[i + 1]?.stamp_s ?? knownUntilS),
        }));
        show(stretches.filter(({ to }) => to > 0));
        setStale(band, !robot.isUp);
      },
    };
  },
};

/** The same switches with their reasons, newest first, on the clock that `kelpie why` takes. */
export const switchesPanel: PanelKind = {
  slot: "details",
  title: "Switches",
  create() {
    const element = el("div", "switches");
    const show = rows<Switch>(element, () => {
      const [time, name, reason] = [el("time"), el("b"), el("small")];
      const row = el("div", "", time, el("i", "dot"), el("div", "", name, reason));
      return {
        element: row,
        show(each) {
          row.style.setProperty("--tint", colorOf(nameOf(each)));
          setText(time, clock(each.stamp_s));
          setText(name, labelOf(each));
          setText(reason, sentence(each.reason));
        },
      };
    });
    return {
      element,
      update(robot) {
        show(switchesOf(robot).slice(-MOST_LISTED).reverse());
        setStale(element, !robot.isUp);
      },
    };
  },
};
