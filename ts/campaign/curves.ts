/** The noise curves of data that come from no file of the user's: injections and fetched events. */

import { basename } from "node:path";
import { Detector, PowerSpectrum } from "../index.js";
import { inCommandWords, namedFile } from "../shell/files.js";
import type { Settings } from "../shell/settings.js";
import { mistake } from "../shell/values.js";

/** A process reads each once. */
const read = new Map<string, PowerSpectrum>();

/** A curve without a detector serves all, unless its file's name has one. */
export function curveFiles(settings: Settings) {
  return (["psd", "asd"] as const).flatMap((kind) =>
    settings[kind].map((typed) => {
      const file = namedFile(typed);
      const words = basename(file.path)
        .toUpperCase()
        .split(/[^A-Z0-9]+/);
      const named = Detector.presetNames.filter((name) => words.includes(name));
      return {
        ...file,
        kind,
        detector: file.detector ?? (named.length === 1 ? named[0] : undefined),
      };
    }),
  );
}

export async function curveOf(
  settings: Settings,
  name: string,
): Promise<PowerSpectrum | undefined> {
  const files = curveFiles(settings);
  const ofDetector = files.filter(({ detector }) => detector === name);
  const [file, another] =
    ofDetector.length > 0 ? ofDetector : files.filter(({ detector }) => !detector);
  if (another)
    throw mistake(
      `${name} has two noise curves.`,
      'Give one for each detector, as in psd = { H1 = "FILE" }.',
    );
  if (!file) return undefined;
  const { source, path, kind, choice: column } = file;
  const key = JSON.stringify([path, kind, column, name]);
  const curve =
    read.get(key) ?? (await inCommandWords(PowerSpectrum.fromFile(source, { kind, column, name })));
  if (read.size < 32) read.set(key, curve);
  return curve;
}
