import type { Vec2 } from "../core/buffers";
import { context2d, el, iconButton, setAttribute, setStale, setText } from "../core/dom";
import { place } from "../core/format";
import type { Need } from "../core/messages";
import type { Panel, PanelKind } from "../core/panel";
import type { Robot } from "../core/robot";
import type { Station } from "../core/station";
import { attachGestures } from "./gestures";
import type { Layer } from "./layer";
import { LayerMenu } from "./layer_menu";
import { occupancyPicture } from "./layers/occupancy";
import { BACKDROP, Painter } from "./painter";
import { Tools } from "./tools";
import { Viewport } from "./viewport";

const ZOOM_STEP = 1.5;

class MapPanel implements Panel {
  readonly element: HTMLElement;

  private readonly canvas = el("canvas");
  private readonly view = new Viewport();
  private readonly painter = new Painter(context2d(this.canvas), this.view);
  private readonly menu: LayerMenu;
  private readonly tools: Tools;
  private readonly ruler = el("span", "ruler");
  private readonly readout = el("span");
  private readonly fit = iconButton(
    "M2 6v-4h4M10 2h4v4M14 10v4h-4M6 14h-4v-4",
    "Show the whole map",
    () => {
      this.view.keepsTo = "map";
    },
  );
  private readonly follow = iconButton("M8 2l5 12-5-3-5 3z", "Follow the robot", () => {
    this.view.keepsTo = this.view.keepsTo === "robot" ? "nothing" : "robot";
  });
  private pointer?: Vec2;
  private isRedrawDue = false;

  constructor(
    private readonly station: Station,
    layers: Layer[],
  ) {
    this.menu = new LayerMenu(layers);
    this.tools = new Tools(station, this.view);
    const zoomIn = iconButton("M3 8h10M8 3v10", "Zoom in", () => this.view.zoom(ZOOM_STEP));
    const zoomOut = iconButton("M3 8h10", "Zoom out", () => this.view.zoom(1 / ZOOM_STEP));
    this.element = el(
      "div",
      "map",
      this.canvas,
      this.tools.bar,
      this.tools.hint,
      this.menu.element,
      el("div", "scale", this.ruler, this.readout),
      el("div", "toolbar zoom", zoomOut, zoomIn, this.fit, this.follow),
      this.tools.popup,
    );
    attachGestures(this.canvas, this.view, {
      click: (point) => this.tools.click(point, this.menu.shown),
      hover: (point) => {
        this.pointer = point;
        this.redrawSoon();
      },
    });
    new ResizeObserver(() => this.resize()).observe(this.element);
  }

  get needs(): Need[] {
    return [{ buffer: "pose", period_s: 0.05 }, ...this.menu.shown.flatMap(({ needs }) => needs)];
  }

  update(robot: Robot): void {
    if (document.hidden) return;
    this.aim(robot);
    const { context } = this.painter;
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    context.fillStyle = BACKDROP;
    context.fillRect(0, 0, this.view.width, this.view.height);
    this.drawSquares();
    for (const layer of this.menu.shown) layer.draw(this.painter, robot);
    this.tools.draw(this.painter, robot, this.pointer);

    setStale(this.canvas, !robot.isUp);
    setAttribute(this.fit, "aria-pressed", String(this.view.keepsTo === "map"));
    setAttribute(this.follow, "aria-pressed", String(this.view.keepsTo === "robot"));
    this.ruler.style.width = `${this.view.squareM * this.view.pixelsPerM}px`;
    setText(this.ruler, `${this.view.squareM} m`);
    setText(this.readout, this.pointer ? place(this.pointer) : "");
  }

  /** So that a drag is smoother than the station's frames. */
  private redrawSoon(): void {
    if (this.isRedrawDue) return;
    this.isRedrawDue = true;
    requestAnimationFrame(() => {
      this.isRedrawDue = false;
      this.update(this.station.robot);
    });
  }

  private resize(): void {
    if (this.element.clientWidth === 0) return;
    this.view.resize(this.element.clientWidth, this.element.clientHeight);
    this.canvas.width = Math.round(this.view.width * devicePixelRatio);
    this.canvas.height = Math.round(this.view.height * devicePixelRatio);
    this.update(this.station.robot);
  }

  private aim(robot: Robot): void {
    const pose = robot.get("pose");
    const { bounds } = occupancyPicture;
    if (this.view.keepsTo === "robot" && pose) this.view.centre = pose;
    // Not before the first layout, nor from under a pointer that aims a tool.
    const isFree = this.view.width > 1 && !this.canvas.classList.contains("aiming");
    if (this.view.keepsTo === "map" && bounds && isFree) this.view.fit(bounds);
  }

  private drawSquares(): void {
    const { width, height, squareM } = this.view;
    const low = this.view.toMap({ x: 0, y: height });
    const high = this.view.toMap({ x: width, y: 0 });
    const { context } = this.painter;
    context.fillStyle = "#141b24";
    for (let x = Math.ceil(low.x / squareM) * squareM; x < high.x; x += squareM) {
      context.fillRect(Math.round(this.view.toScreen({ x, y: 0 }).x), 0, 1, height);
    }
    for (let y = Math.ceil(low.y / squareM) * squareM; y < high.y; y += squareM) {
      context.fillRect(0, Math.round(this.view.toScreen({ x: 0, y }).y), width, 1);
    }
  }
}

export function mapPanel(layers: Layer[]): PanelKind {
  return { slot: "views", title: "Map", create: (station) => new MapPanel(station, layers) };
}
