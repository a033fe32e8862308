/** From the paths that were typed to an analysis. */

import {
  type Analysis,
  type EventInputs,
  prepareAnalysis,
  readEvent,
  type StrainFolder,
  type StrainInput,
} from "../analysis/index.js";
import type { TaskOptions } from "../index.js";
import { filesIn, inCommandWords, isEventName, namedFile } from "./files.js";
import { analysisSettings, type Settings } from "./settings.js";
import { warn } from "./terminal.js";
import { mistake } from "./values.js";

function strainOf(typed: string, startTime: number | undefined): StrainInput | StrainFolder {
  const { path, source, detector, choice: channel } = namedFile(typed);
  const sources = filesIn(path);
  const options = { detector, channel, startTime };
  return sources ? { folder: path, sources, ...options } : { source, ...options };
}

export function eventInputs(settings: Settings): EventInputs {
  const { inputs, gps, startTime } = settings;
  const name = inputs.find((input) => isEventName(input));
  if (name !== undefined && inputs.length > 1)
    throw mistake(`The event ${name} is given with other inputs.`, "Give one event, or files.");
  if (startTime !== undefined && (name !== undefined || inputs.length === 0))
    throw mistake("--start-time is given without strain files.", "Leave it out.");
  const noise = (["psd", "asd"] as const).flatMap((kind) =>
    settings[kind]
      .map(namedFile)
      .map(({ source, detector, choice }) => ({ source, detector, kind, column: choice })),
  );
  const strain = name === undefined ? inputs.map((typed) => strainOf(typed, startTime)) : [];
  return { name, strain, noise, gps };
}

export async function readAnalysis(settings: Settings, task: TaskOptions = {}): Promise<Analysis> {
  const read = async (): Promise<Analysis> => {
    const chosen = analysisSettings(settings);
    const event = await readEvent(eventInputs(settings), chosen, task);
    warn(event.warnings ?? []);
    return prepareAnalysis(event, chosen);
  };
  return inCommandWords(read());
}
