/** The setting `gate`: spans that the user wants removed. */

import { finite, invalid, mistake, record } from "../arguments.js";
import { shownSpan } from "../grid.js";
import { ChirpwaveError, type Data, type Detector, type Span } from "../index.js";
import type { AnalysisSettings } from "./settings.js";

/** Each detector's spans, as a list. It checks their form. */
export function listedGates({ gate = true }: AnalysisSettings): Record<string, Span[]> {
  if (typeof gate === "boolean") return {};
  if (typeof gate !== "object" || gate === null || Array.isArray(gate))
    throw invalid("gate", gate, "false, or spans by detector, such as { L1: { start, end } }");
  const lists = Object.entries(gate).map(([name, given]) => {
    const spans = (Array.isArray(given) ? given : [given]).map((span: Span) => {
      const start = finite(
        `The start of ${name}'s gate`,
        record(`The gate of ${name}`, span).start,
      );
      const end = finite(`The end of ${name}'s gate`, span.end);
      if (end > start) return { start, end };
      throw mistake(
        `The gate of ${name} runs from ${start} to ${end}.`,
        "Give its start first, and an end after that.",
      );
    });
    return [name, spans];
  });
  return Object.fromEntries(lists);
}

/** The same, checked against the data: a gate that removes nothing is a slip. */
export function gatesOf(
  settings: AnalysisSettings,
  detectors: readonly Detector[],
): Record<string, Span[]> {
  const gates = listedGates(settings);
  for (const [name, spans] of Object.entries(gates)) {
    const data = detectors.find((own) => own.name === name)?.data as Data | undefined;
    if (!data)
      throw mistake(
        `A gate is given for ${name}, which has no strain here.`,
        `Name one of ${detectors.map((own) => own.name).join(", ")}.`,
      );
    const stray = spans.find(({ start, end }) => end <= data.startTime || start >= data.endTime);
    if (stray)
      throw new ChirpwaveError("OUT_OF_RANGE", {
        problem: `The gate of ${name} from ${shownSpan(stray)} is outside its strain, ${shownSpan({ start: data.startTime, end: data.endTime })}.`,
        remedy: "Give its start and end as GPS times.",
        value: stray,
      });
  }
  return gates;
}
