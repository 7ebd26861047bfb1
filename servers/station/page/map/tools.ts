import type { Vec2 } from "../core/buffers";
import {
  button,
  el,
  icon,
  isTyping,
  setAttribute,
  setEnabled,
  setShown,
  setText,
} from "../core/dom";
import { clamp } from "../core/format";
import type { Annotation } from "../core/messages";
import type { Robot } from "../core/robot";
import type { Station } from "../core/station";
import { distance, type Layer } from "./layer";
import { KEEP_OUT_INK } from "./layers/annotations";
import type { Painter } from "./painter";
import type { Viewport } from "./viewport";

const REACH_PIXELS = 12;
const MOST_NOTE_LETTERS = 200;

const TOOLS = {
  "Go to": ["M8 1v4M8 11v4M1 8h4M11 8h4M4 8a4 4 0 1 0 8 0a4 4 0 1 0-8 0", "Click where to go"],
  Note: ["M3 2h10v8l-4 4h-6zM13 10h-4v4", "Click where the note belongs"],
  Victim: ["M6 2h4v4h4v4h-4v4h-4v-4h-4v-4h4z", "Click where the victim is"],
  "Keep out": [
    "M2 8a6 6 0 1 0 12 0a6 6 0 1 0-12 0M4 4l8 8",
    "Click each corner, then the first again or Enter",
  ],
} as const;

type Tool = keyof typeof TOOLS;

/** What a click on the map does. A tool acts once, so that a stray click later commands nothing. */
export class Tools {
  readonly bar = el("div", "toolbar");
  readonly hint = el("p", "tool-hint");
  readonly popup = el("form", "popup");

  private readonly buttons = new Map<Tool, HTMLElement>();
  private tool?: Tool;
  private corners: Vec2[] = [];
  private popupAt?: Vec2;
  private robot?: Robot;

  constructor(
    private readonly station: Station,
    private readonly view: Viewport,
  ) {
    for (const tool of Object.keys(TOOLS) as Tool[]) {
      const choose = (): void => this.choose(this.tool === tool ? undefined : tool);
      const element = button(icon(TOOLS[tool][0]), choose);
      element.append(tool);
      this.buttons.set(tool, element);
      this.bar.append(element);
    }
    addEventListener("keydown", (event) => {
      if (event.key === "Escape") this.choose(undefined);
      if (event.key === "Enter" && this.corners.length > 0 && !isTyping(event)) {
        event.preventDefault();
        this.closeZone();
      }
    });
  }

  click(point: Vec2, layers: Layer[]): void {
    const tool = this.tool;
    if (tool === "Keep out") return this.addCorner(point);
    this.choose(undefined);
    if (tool === "Go to") this.station.send({ type: "order", order: "go_to", goal: point });
    if (tool === "Victim") this.annotate({ kind: "mark_victim", label: "Victim", points: [point] });
    if (tool === "Note") this.askForNote(point);
    if (tool === undefined) this.pick(point, layers);
  }

  draw(painter: Painter, robot: Robot, pointer: Vec2 | undefined): void {
    if (robot !== this.robot || (this.tool && !robot.obeysUs)) this.choose(undefined);
    this.robot = robot;
    for (const [tool, element] of this.buttons) {
      setAttribute(element, "aria-pressed", String(tool === this.tool));
      setEnabled(element, robot.obeysUs);
    }
    painter.context.canvas.classList.toggle("aiming", this.tool !== undefined);
    setShown(this.hint, this.tool !== undefined);
    if (this.tool) setText(this.hint, `${TOOLS[this.tool][1]}. Esc cancels.`);

    const outline = pointer ? [...this.corners, pointer] : this.corners;
    painter.polygon(outline, { ...KEEP_OUT_INK, dash: [5, 4] });
    for (const corner of this.corners) painter.circle(corner, 4, { fill: KEEP_OUT_INK.stroke });

    setShown(this.popup, this.popupAt !== undefined);
    if (!this.popupAt) return;
    const { x, y } = this.view.toScreen(this.popupAt);
    this.popup.style.left = `${clamp(x, 0, this.view.width - this.popup.offsetWidth)}px`;
    this.popup.style.top = `${clamp(y + 12, 0, this.view.height - this.popup.offsetHeight)}px`;
  }

  private get reachM(): number {
    return REACH_PIXELS / this.view.pixelsPerM;
  }

  private choose(tool: Tool | undefined): void {
    this.tool = tool;
    this.corners = [];
    this.popupAt = undefined;
    this.popup.replaceChildren();
  }

  private annotate(annotation: Annotation): void {
    this.station.send({ type: "annotate", ...annotation });
    this.choose(undefined);
  }

  private addCorner(point: Vec2): void {
    if (this.corners.some((corner) => distance(corner, point) < this.reachM)) this.closeZone();
    else this.corners.push(point);
  }

  private closeZone(): void {
    if (this.corners.length < 3) return;
    this.annotate({ kind: "add_keep_out", label: "Keep-out zone", points: this.corners });
  }

  private askForNote(point: Vec2): void {
    const input = Object.assign(el("input"), {
      type: "text",
      placeholder: "What is here?",
      required: true,
      maxLength: MOST_NOTE_LETTERS,
    });
    this.openPopup(point, input, el("button", "", "Pin"), () => ({
      kind: "add_note",
      label: "Note",
      points: [point],
      text: input.value,
    }));
    input.focus();
  }

  private pick(point: Vec2, layers: Layer[]): void {
    const { robot } = this.station;
    const picked = layers
      .map((layer) => layer.pick?.(robot, point, this.reachM))
      .filter(Boolean)
      .pop();
    if (!picked) return;
    if ("victimId" in picked) {
      this.station.openVictimId = picked.victimId;
    } else {
      const remove = el("button", "", "Remove");
      setEnabled(remove, robot.obeysUs);
      this.openPopup(point, el("span", "", picked.text), remove, () => picked.removal);
    }
  }

  private openPopup(point: Vec2, content: Node, submit: Node, outcome: () => Annotation): void {
    this.popupAt = point;
    this.popup.replaceChildren(content, submit);
    this.popup.onsubmit = (event) => {
      event.preventDefault();
      this.annotate(outcome());
    };
    setShown(this.popup, true);
  }
}
