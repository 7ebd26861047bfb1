import { button, el, setAttribute, setShown } from "./dom";
import type { Need } from "./messages";
import type { Panel, PanelKind, Slot } from "./panel";
import type { Station } from "./station";

const TABBED: Slot[] = ["views", "details"];

interface Placed {
  kind: PanelKind;
  panel: Panel;
  tab?: HTMLElement;
}

/** Of several needs for one buffer, the most demanding. */
function merged(needs: Need[]): Need[] {
  const byBuffer = new Map<string, Required<Need>>();
  for (const { buffer, period_s = 0, weight = 1 } of needs) {
    const other = byBuffer.get(buffer) ?? { period_s, weight };
    byBuffer.set(buffer, {
      buffer,
      period_s: Math.min(period_s, other.period_s),
      weight: Math.max(weight, other.weight),
    });
  }
  return [...byBuffer.values()];
}

/** Puts the panels in their slots, and keeps those in view up to date. */
export class Layout {
  private readonly placed: Placed[];
  private readonly openTabs = new Map<Slot, Placed>();

  constructor(
    private readonly station: Station,
    kinds: PanelKind[],
  ) {
    this.placed = kinds.map((kind) => ({ kind, panel: kind.create(station) }));
    for (const slot of new Set(kinds.map((kind) => kind.slot))) {
      const members = this.placed.filter(({ kind }) => kind.slot === slot);
      const container = document.getElementById(slot);
      container?.prepend(...members.map(({ panel }) => panel.element));
      if (TABBED.includes(slot) && members.length > 1) container?.prepend(this.tabs(members));
    }
  }

  update(): void {
    const inView = this.placed.filter(
      (each) => !each.tab || this.openTabs.get(each.kind.slot) === each,
    );
    for (const { kind, panel } of inView) {
      // A value that one panel cannot draw must not freeze the others.
      try {
        panel.update(this.station.robot);
        panel.element.classList.remove("broken");
      } catch (error) {
        panel.element.classList.add("broken");
        console.error(kind.title, error);
      }
    }
    this.station.subscribe(merged(inView.flatMap(({ panel }) => panel.needs ?? [])));
  }

  private tabs(members: Placed[]): HTMLElement {
    const open = (chosen: Placed): void => {
      this.openTabs.set(chosen.kind.slot, chosen);
      for (const each of members) {
        setShown(each.panel.element, each === chosen);
        if (each.tab) setAttribute(each.tab, "aria-pressed", String(each === chosen));
      }
    };
    const tabs = members.map((each) => (each.tab = button(each.kind.title, () => open(each))));
    if (members[0]) open(members[0]);
    return el("nav", "tabs", ...tabs);
  }
}
