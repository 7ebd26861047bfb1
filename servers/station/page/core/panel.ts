import { el } from "./dom";
import type { Need } from "./messages";
import type { Robot } from "./robot";
import type { Station } from "./station";

export interface Panel {
  element: HTMLElement;
  /** Subscribed to only while the panel is in view, to spare the link. */
  needs?: Need[];
  /** Up to 20 times a second, while it is in view. */
  update(robot: Robot): void;
}

/** The places of index.html. `views`, the large one, and `details` show one panel at a time. */
export type Slot =
  "header" | "orders" | "left" | "views" | "overlay" | "bottom" | "right" | "details";

export interface PanelKind {
  slot: Slot;
  title: string;
  create(station: Station): Panel;
}

/** A box with a heading, at whose right stands `aside`. */
export function section(
  name: string,
  title: string,
  aside: Node | string,
  ...body: Node[]
): HTMLElement {
  return el("section", name, el("h2", "", el("span", "", title), aside), ...body);
}
