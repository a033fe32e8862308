/** The sliders, and the table in which models are chosen and their figures shown. */

import { html } from "../dom.js";
import { DIALS, type Dial, type DialName, MODELS, type ModelName } from "./settings.js";
import type { Trace } from "./worker.js";

/** Of a logarithmic slider. */
const POSITIONS = 400;

/** Models that are often shown together are far apart in hue. */
const COLOURS: Record<ModelName, number> = {
  TaylorF2: 0,
  IMRPhenomXAS: 1,
  IMRPhenomD: 2,
  IMRPhenomD_NRTidalv2: 3,
  IMRPhenomTHM: 4,
};

export const colourOf = (name: ModelName): string => `colour-${COLOURS[name]}`;

/** A slider with a field for the same number. */
export function slider(name: DialName, onChange: (value: number) => void) {
  const { words, unit, min, max, step }: Dial = DIALS[name];
  const stride = Math.log(max / min) / POSITIONS;
  const travel = step ? { min, max, step } : { min: 0, max: POSITIONS, step: "any" };
  const range = html("input", { type: "range", id: name, ...travel });
  const field = html("input", {
    type: "number",
    min,
    max,
    step: "any",
    "aria-label": `${words}, as a number`,
  });
  let current = min;
  const show = (value: number): void => {
    current = value;
    field.value = String(value);
    range.valueAsNumber = step ? value : Math.log(value / min) / stride;
    range.setAttribute("aria-valuetext", `${value} ${unit}`.trim());
  };
  const set = (value: number): void => {
    show(Number.isNaN(value) ? current : Math.min(max, Math.max(min, value)));
    onChange(current);
  };
  range.addEventListener("input", () => {
    const position = range.valueAsNumber;
    set(step ? position : Number((min * Math.exp(position * stride)).toPrecision(3)));
  });
  field.addEventListener("change", () => set(field.valueAsNumber));
  const label = html("label", { for: name }, words);
  const element = html(
    "div",
    { class: "dial" },
    label,
    field,
    html("span", { class: "unit" }, unit),
    range,
  );
  return { name, element, show };
}

export function modelRow(name: ModelName, onChange: () => void) {
  const box = html("input", { type: "checkbox" });
  box.addEventListener("change", onChange);
  const [snr, match] = [html("td"), html("td")];
  const label = html("label", {}, box, html("span", {}, name), html("small", {}, MODELS[name]));
  const element = html(
    "tr",
    { class: colourOf(name) },
    html("th", { scope: "row" }, label),
    snr,
    match,
  );
  const show = (trace: Trace | undefined): void => {
    snr.textContent = trace?.snr.toFixed(1) ?? "";
    match.textContent = trace
      ? (trace.match?.toFixed(trace.match > 0.999 ? 4 : 3) ?? "reference")
      : "";
    match.classList.toggle("faint", trace?.match === undefined);
  };
  return { name, element, box, show };
}
