// The page is built of elements and text nodes only, so no text can become markup.

type Child = Node | string;

export function el<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className = "",
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  if (className !== "") element.className = className;
  element.append(...children);
  return element;
}

export function svg(
  tag: string,
  attributes: Record<string, string>,
  ...children: Node[]
): SVGElement {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

export function button(label: Child, onClick: () => void, className = ""): HTMLButtonElement {
  const element = el("button", className, label);
  element.type = "button";
  element.onclick = onClick;
  return element;
}

/** `path` is stroked in a box of 16 by 16. */
export function icon(path: string): SVGElement {
  return svg("svg", { class: "icon", viewBox: "0 0 16 16" }, svg("path", { d: path }));
}

export function iconButton(path: string, name: string, onClick: () => void): HTMLButtonElement {
  const element = button(icon(path), onClick, "square");
  element.title = element.ariaLabel = name;
  return element;
}

// These leave the document alone where nothing changes, which is most of the time.

export function setText(node: Node, text: string): void {
  if (node.textContent !== text) node.textContent = text;
}

export function setAttribute(element: Element, name: string, value: string): void {
  if (element.getAttribute(name) !== value) element.setAttribute(name, value);
}

export function setShown(element: Element, isShown: boolean): void {
  element.toggleAttribute("hidden", !isShown);
}

export function setEnabled(element: Element, isEnabled: boolean): void {
  element.toggleAttribute("disabled", !isEnabled);
}

export function setStale(element: Element, isStale: boolean): void {
  element.classList.toggle("stale", isStale);
}

export function isTyping(event: KeyboardEvent): boolean {
  return event.target instanceof HTMLInputElement && event.target.type === "text";
}

export interface Row<Item> {
  element: Element;
  show(item: Item): void;
}

/** Keeps one row for each item in `container`. Rows are reused, so a click is never lost. */
export function rows<Item>(container: Element, makeRow: () => Row<Item>): (items: Item[]) => void {
  const made: Row<Item>[] = [];
  return (items) => {
    for (const row of made.splice(items.length)) row.element.remove();
    items.forEach((item, index) => {
      const row = (made[index] ??= makeRow());
      if (row.element.parentNode !== container) container.append(row.element);
      row.show(item);
    });
  };
}

export function textRow(tag: "li" | "p"): Row<string> {
  const element = el(tag);
  return { element, show: (text) => setText(element, text) };
}

/** A bar that is filled from 0 to 1. */
export function meter(): Row<number> {
  const fill = el("i");
  return {
    element: el("span", "meter", fill),
    show: (share) => (fill.style.width = `${Math.round(100 * Math.min(share, 1))}%`),
  };
}

export function context2d(canvas: HTMLCanvasElement): CanvasRenderingContext2D {
  const context = canvas.getContext("2d");
  if (!context) throw new Error("this browser cannot draw");
  return context;
}
