/** From the paths that were typed to an analysis. */

import { existsSync } from "node:fs";
import {
  type Analysis,
  type EventInputs,
  prepareAnalysis,
  readEvent,
  type StrainFolder,
  type StrainInput,
} from "../analysis/index.js";
import type { TaskOptions } from "../index.js";
import { filesIn, inCommandWords, namedFile } from "./files.js";
import { analysisSettings, type Settings } from "./settings.js";
import { warn } from "./terminal.js";
import { mistake } from "./values.js";

/** GW150914, GW190521_074359-v2, 151012.2 and the like, unless a file is called so. */
export function isEventName(input: string): boolean {
  return (
    /^([a-z]*\d{6}(_\d{6}|\.\d|[a-z]{1,2})?|blind_injection)(-v\d+)?$/i.test(input) &&
    !existsSync(input)
  );
}

function strainOf(typed: string): StrainInput | StrainFolder {
  const { path, source, detector, choice: channel } = namedFile(typed);
  const sources = filesIn(path);
  return sources ? { folder: path, sources, detector, channel } : { source, detector, channel };
}

export function eventInputs(settings: Settings): EventInputs {
  const { inputs, gps } = settings;
  const name = inputs.find(isEventName);
  if (name !== undefined && inputs.length > 1)
    throw mistake(`The event ${name} is given with other inputs.`, "Give one event, or files.");
  const noise = (["psd", "asd"] as const).flatMap((kind) =>
    settings[kind]
      .map(namedFile)
      .map(({ source, detector, choice }) => ({ source, detector, kind, column: choice })),
  );
  return { name, strain: name === undefined ? inputs.map(strainOf) : [], noise, gps };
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
