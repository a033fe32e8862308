/** SVG elements as strings. Whatever a caller wrote stays text. */

import { invalid } from "../arguments.js";

const ENTITIES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
};

/** Text made safe for XML and HTML, inside an element or a quoted attribute. */
export function escapeMarkup(text: string): string {
  if (typeof text !== "string") throw invalid("The text", text, "a string");
  return text.replace(/[&<>"']|[\p{Cc}\p{Cs}\ufffe\uffff]/gu, (letter) => ENTITIES[letter] ?? " ");
}

export type Attributes = Readonly<Record<string, string | number>>;

/** A rectangle in pixels, from its top left corner. */
export interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/** A coordinate, to a hundredth of a pixel. */
export const rounded = (value: number): number => Math.round(100 * value) / 100;

export function element(name: string, attributes: Attributes, ...children: string[]): string {
  const shown = (value: string | number): string | number =>
    typeof value === "number" ? rounded(value) : escapeMarkup(value);
  const pairs = Object.entries(attributes).map(([key, value]) => ` ${key}="${shown(value)}"`);
  return `<${name}${pairs.join("")}>${children.join("")}</${name}>`;
}

export const label = (attributes: Attributes, text: string): string =>
  element("text", attributes, escapeMarkup(text));
