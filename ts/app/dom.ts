/** Making and finding elements. Text goes in only as text nodes, so none of it becomes markup. */

type Attributes = Readonly<Record<string, string | number>>;
type Child = Node | string;

export function filled<T extends Element>(node: T, attributes: Attributes, children: Child[]): T {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  node.append(...children);
  return node;
}

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return filled(document.createElement(tag), attributes, children);
}

export function svg(tag: string, attributes: Attributes = {}, ...children: Child[]): SVGElement {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** An element of index.html. */
export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

/** Replaces the paragraphs of a list of notices, unless they are the same: a screen reader would repeat them. */
export function showNotices(place: HTMLElement, messages: readonly string[]): void {
  if (place.textContent !== messages.join(""))
    place.replaceChildren(...messages.map((message) => html("p", {}, message)));
}

/** Calls back when an element that is shown has a new width. */
export function onWidth(element: Element, callback: () => void): void {
  let known = 0;
  new ResizeObserver(() => {
    if (element.clientWidth === 0 || element.clientWidth === known) return;
    known = element.clientWidth;
    requestAnimationFrame(callback);
  }).observe(element);
}
