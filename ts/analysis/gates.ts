/** The setting `gate`: spans that the user wants removed. */

import { mistake } from "../arguments.js";
import { shownSpan } from "../grid.js";
import { ChirpwaveError, type Data, type Detector, type Span } from "../index.js";
import type { AnalysisSettings } from "./settings.js";
import { listedGates } from "./settings.js";

/** Each detector's gates. One that lies outside the data is an error. */
export function gatesOf(
  settings: AnalysisSettings,
  detectors: readonly Detector[],
): Record<string, Span[]> {
  const gates = listedGates(settings);
  for (const [name, spans] of Object.entries(gates)) {
    const data = detectors.find((detector) => detector.name === name)?.data as Data | undefined;
    if (!data)
      throw mistake(
        `A gate is given for ${name}, which has no strain here.`,
        `Name one of ${detectors.map((detector) => detector.name).join(", ")}.`,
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
