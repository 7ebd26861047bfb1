import { el, icon } from "../core/dom";
import type { Layer } from "./layer";

/** The switches for the layers, which are also the legend. */
export class LayerMenu {
  readonly element: HTMLElement;
  private readonly switches: { layer: Layer; box: HTMLInputElement }[];

  constructor(layers: Layer[]) {
    this.switches = layers.map((layer) => ({
      layer,
      box: Object.assign(el("input"), { type: "checkbox", checked: !layer.isOffAtFirst }),
    }));
    const entries = this.switches.map(({ layer, box }) => {
      const keys = layer.legend.map(([color, meaning]) => {
        const swatch = el("i", "dot");
        swatch.style.setProperty("--tint", color);
        return el("small", "", swatch, meaning);
      });
      return el("label", "", box, el("span", "", layer.name), el("div", "", ...keys));
    });
    const title = el("summary", "", icon("M8 2l6 3.5-6 3.5-6-3.5zM2 9.5l6 3.5 6-3.5"), "Layers");
    this.element = el("details", "layers", title, el("div", "menu", ...entries.reverse()));
  }

  /** From the bottom up. */
  get shown(): Layer[] {
    return this.switches.filter(({ box }) => box.checked).map(({ layer }) => layer);
  }
}
