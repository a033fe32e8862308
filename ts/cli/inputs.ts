/** The strain and the noise curves that an analysis was given. */

import { basename } from "node:path";
import { ChirpwaveError, Data, Detector, PowerSpectrum } from "../index.js";
import { mistake, type Settings, splitDetector } from "./settings.js";
import { simulatedEvent } from "./simulation.js";

export interface Inputs {
  /** Each with all of its data, and with a PSD if one was given. */
  readonly detectors: readonly Detector[];
  readonly gps: number;
  /** The parameters of the signal, if the data are simulated. */
  readonly simulated?: Readonly<Record<string, number>> | undefined;
}

const NAMES: readonly string[] = Detector.presetNames;

/** The detector that was given, else the one in the file's metadata, else the only one in its name. */
function detectorOf(given: string | undefined, inMetadata: string, path: string): string {
  const inName = NAMES.filter((name) =>
    basename(path)
      .toUpperCase()
      .split(/[^A-Z0-9]+/)
      .includes(name),
  );
  const name =
    given ??
    (NAMES.includes(inMetadata) ? inMetadata : undefined) ??
    (inName.length === 1 ? inName[0] : undefined);
  if (name) return name;
  throw new ChirpwaveError("AMBIGUOUS_FILE", {
    problem: `${path} does not say which detector it is from.`,
    remedy: `Put the detector before it, as in H1=${path}.`,
  });
}

async function readStrain(inputs: readonly string[]): Promise<Detector[]> {
  const detectors: Detector[] = [];
  for (const input of inputs) {
    const { detector, path } = splitDetector(input);
    const data = await Data.fromFile(path, { name: detector });
    const name = detectorOf(detector, data.name, path);
    if (detectors.some((own) => own.name === name))
      throw mistake(`Two files are from ${name}.`, "Give one for each detector.");
    detectors.push(Detector.preset(name, { data }));
  }
  return detectors;
}

async function withNoise(detectors: readonly Detector[], settings: Settings): Promise<Detector[]> {
  const curves = new Map<string, PowerSpectrum>();
  for (const kind of ["psd", "asd"] as const) {
    for (const input of settings[kind]) {
      const { detector, path } = splitDetector(input);
      const psd = await PowerSpectrum.fromFile(path, { kind });
      const name = detectorOf(detector, psd.name, path);
      if (!detectors.some((own) => own.name === name))
        throw mistake(
          `--${kind} is for ${name}, which has no strain here.`,
          "Check the detector's name.",
        );
      if (curves.has(name))
        throw mistake(
          `${name} has two noise curves.`,
          "Give one --psd or --asd for each detector.",
        );
      curves.set(name, psd);
    }
  }
  return detectors.map((detector) =>
    detector.with({ psd: curves.get(detector.name) ?? detector.psd }),
  );
}

export async function readInputs(settings: Settings): Promise<Inputs> {
  if (settings.inputs.length === 0) {
    if (settings.gps !== undefined)
      throw mistake(
        "--gps was given without strain files.",
        "Name the files, or leave it out for a simulated signal.",
      );
    const event = simulatedEvent();
    return { ...event, detectors: await withNoise(event.detectors, settings) };
  }
  const detectors = await withNoise(await readStrain(settings.inputs), settings);
  if (settings.gps === undefined)
    throw mistake(
      "The time of the event is missing.",
      "Give it with --gps, such as --gps 1126259462.4.",
    );
  return { detectors, gps: settings.gps };
}
