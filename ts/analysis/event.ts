/** The data of one event: from files, from GWOSC, or simulated. */

import { finite, invalid, items, knownOptions, mistake } from "../arguments.js";
import type { Detector, DownloadOptions, TaskOptions, Warning } from "../index.js";
import { DOWNLOAD_OPTIONS } from "../io/cache.js";
import { type NoiseInput, withNoise } from "./curves.js";
import type { EventData } from "./event-data.js";
import { fetchEvent } from "./gwosc.js";
import { PSD_STRETCH } from "./noise.js";
import { sharedSpan } from "./segment.js";
import { type AnalysisSettings, analysisDuration } from "./settings.js";
import { simulatedEvent } from "./simulation.js";
import { type StrainFolder, type StrainInput, strainAbout, surveyStrain } from "./strain.js";

/** With neither `name` nor `strain`, the event is `simulatedEvent()`. */
export interface EventInputs {
  /** An event at GWOSC, such as GW150914. */
  readonly name?: string | undefined;
  readonly strain?: readonly (StrainInput | StrainFolder)[] | undefined;
  readonly noise?: readonly NoiseInput[] | undefined;
  /** Required with `strain`. With `name` it replaces the catalogue's. */
  readonly gps?: number | undefined;
}

async function readFiles(
  { strain = [], gps }: EventInputs,
  duration: number,
  task: TaskOptions,
): Promise<EventData> {
  const warnings: Warning[] = [];
  const holdings = await surveyStrain(strain, task, warnings);
  if (gps === undefined)
    throw mistake("The time of the event is missing.", "Give its GPS time, such as 1126259462.4.");
  const stretches = strainAbout(holdings, gps, duration + PSD_STRETCH / 2);
  sharedSpan(stretches, gps);
  const detectors: Detector[] = [];
  for (const stretch of stretches) detectors.push(await stretch.read(task));
  return { detectors, gps, sources: stretches.flatMap((stretch) => stretch.sources), warnings };
}

function checkInputs(inputs: EventInputs): void {
  const known = ["name", "strain", "noise", "gps"] as const;
  const { name, strain = [], noise = [], gps } = knownOptions("readEvent", inputs, known);
  for (const [key, list] of Object.entries({ strain, noise }))
    for (const input of items<object>(key, list, "an array of { source }"))
      if (typeof input !== "object" || input === null)
        throw invalid(
          `A ${key} file`,
          input,
          "it as { source }, with its path, URL, Blob or bytes",
        );
  if (gps !== undefined) finite("gps", gps);
  if (name !== undefined && strain.length > 0)
    throw mistake(`The event ${name} is given with other inputs.`, "Give one event, or files.");
  if (name === undefined && strain.length === 0 && gps !== undefined) {
    const remedy = "Give the files, or leave the time out for a simulated signal.";
    throw mistake("A GPS time was given without strain files.", remedy);
  }
}

/** Reads as much strain as an analysis with these settings can use, and the noise curves. */
export async function readEvent(
  inputs: EventInputs,
  settings: AnalysisSettings = {},
  options: DownloadOptions = {},
): Promise<EventData> {
  checkInputs(inputs);
  const { signal, onProgress } = knownOptions("readEvent", options, DOWNLOAD_OPTIONS);
  const task = { signal, onProgress };
  const duration = analysisDuration(settings);
  const read = (): EventData | Promise<EventData> => {
    if (inputs.name !== undefined) return fetchEvent(inputs.name, duration, options);
    return inputs.strain?.length ? readFiles(inputs, duration, task) : simulatedEvent();
  };
  const event = await read();
  const detectors = await withNoise(event.detectors, inputs.noise ?? [], task);
  const sources = [...(event.sources ?? []), ...(inputs.noise ?? []).map((input) => input.source)];
  return { ...event, gps: inputs.gps ?? event.gps, detectors, sources };
}
