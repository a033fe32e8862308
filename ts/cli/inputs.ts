/** The strain and the noise curves that an analysis was given. */

import { type Detector, PowerSpectrum, type TaskOptions } from "../index.js";
import { neededDuration } from "./analysis.js";
import { isEventName, readEvent } from "./event.js";
import { detectorOf, inCommandWords, namedFile } from "./files.js";
import { hasTides, modelNamed } from "./models.js";
import { PSD_STRETCH } from "./noise.js";
import { priorOf } from "./prior.js";
import { sharedSpan } from "./segment.js";
import { mistake, type Settings } from "./settings.js";
import { simulatedEvent } from "./simulation.js";
import { strainAbout, surveyStrain } from "./strain.js";

export interface Inputs {
  /** Each with the data that the analysis can use, and with a PSD if one was given. */
  readonly detectors: readonly Detector[];
  readonly gps: number;
  /** The event's name and version at GWOSC, if it was fetched from there. */
  readonly event?: string | undefined;
  /** The parameters of the signal, if the data are simulated. */
  readonly simulated?: Readonly<Record<string, number>> | undefined;
}

async function withNoise(
  detectors: readonly Detector[],
  settings: Settings,
  task: TaskOptions,
): Promise<Detector[]> {
  const curves = new Map<string, PowerSpectrum>();
  for (const kind of ["psd", "asd"] as const) {
    for (const file of settings[kind].map(namedFile)) {
      const options = { ...task, kind, name: file.detector, column: file.choice };
      const {
        frequencies,
        values,
        name: stated,
      } = await inCommandWords(PowerSpectrum.fromFile(file.source, options));
      const name = detectorOf(file, stated);
      if (!detectors.some((own) => own.name === name)) {
        throw mistake(
          `--${kind} is for ${name}, which has no strain here.`,
          "Check the detector's name.",
        );
      }
      if (curves.has(name)) {
        throw mistake(
          `${name} has two noise curves.`,
          "Give one --psd or --asd for each detector.",
        );
      }
      curves.set(name, new PowerSpectrum({ frequencies, values, name }));
    }
  }
  return detectors.map((detector) =>
    detector.with({ psd: curves.get(detector.name) ?? detector.psd }),
  );
}

async function readStrain(settings: Settings, task: TaskOptions): Promise<Inputs> {
  const { inputs, gps } = settings;
  if (inputs.length === 0) {
    if (gps === undefined) return simulatedEvent();
    throw mistake(
      "--gps was given without strain files.",
      "Name the files, or leave it out for a simulated signal.",
    );
  }
  const duration = neededDuration(
    settings,
    priorOf(settings.prior, hasTides(modelNamed(settings.model))),
  );
  const named = inputs.find(isEventName);
  if (named !== undefined) {
    if (inputs.length > 1)
      throw mistake(`The event ${named} is given with other inputs.`, "Give one event, or files.");
    const { event, detectors } = await readEvent(named, duration, task);
    return { detectors, gps: gps ?? event.gps, event: event.id };
  }
  const holdings = await surveyStrain(inputs, task);
  if (gps === undefined) {
    throw mistake(
      "The time of the event is missing.",
      "Give it with --gps, such as --gps 1126259462.4.",
    );
  }
  const stretches = strainAbout(holdings, gps, duration + PSD_STRETCH / 2);
  sharedSpan(stretches, gps);
  const detectors: Detector[] = [];
  for (const stretch of stretches) detectors.push(await stretch.read(task));
  return { detectors, gps };
}

export async function readInputs(settings: Settings, task: TaskOptions = {}): Promise<Inputs> {
  const inputs = await readStrain(settings, task);
  return { ...inputs, detectors: await withNoise(inputs.detectors, settings, task) };
}
