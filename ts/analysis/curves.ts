/** Noise curves from the files that were named, each for its detector. */

import { knownOptions, mistake } from "../arguments.js";
import { type Detector, type NoiseKind, PowerSpectrum, type TaskOptions } from "../index.js";
import { identify, mayHoldCurves, wrongKind } from "../io/identify.js";
import { detectorOfCurve } from "../io/noise/choose.js";
import { withNoiseTable } from "../io/noise/tables.js";
import { withInput } from "../io/source.js";
import { type Attributed, detectorOf } from "./attribution.js";

/** A file with a noise curve. Without a `detector`, a file of results gives each detector its own. */
export interface NoiseInput extends Attributed {
  /** By default told by the magnitude. */
  readonly kind?: NoiseKind | undefined;
  /** By default the only one, or the detector's. In a file of results it may be an analysis. */
  readonly column?: string | number | undefined;
}

/** The detectors for which a file is to be read. Undefined stands for whichever its curve names. */
function detectorsMeant(
  { source, detector, column }: NoiseInput,
  withStrain: readonly string[],
  task: TaskOptions,
): Promise<(string | undefined)[]> {
  return withInput(source, task, async (input) => {
    const identity = await identify(input);
    if (!identity) return [detector];
    const curves = mayHoldCurves(identity)
      ? await withNoiseTable(input, async (table) => table.curves)
      : [];
    if (curves.length === 0) throw wrongKind(input.label, identity, "noise");
    const ofAnalysis = curves.filter(({ owner }) => owner?.analysis === column);
    const isOneCurve = curves.some(({ heading, index }) =>
      [heading, String(index)].includes(String(column)),
    );
    const held = (ofAnalysis.length > 0 ? ofAnalysis : curves).map(detectorOfCurve);
    const shared = withStrain.filter((name) => held.includes(name));
    if (detector || isOneCurve || held.includes(String(column))) return [detector];
    return shared.length > 0 ? shared : withStrain.slice(0, 1);
  });
}

export async function withNoise(
  detectors: readonly Detector[],
  files: readonly NoiseInput[],
  task: TaskOptions,
): Promise<Detector[]> {
  const withStrain = detectors.map(({ name }) => name);
  const curves = new Map<string, PowerSpectrum>();
  for (const file of files) {
    const known = ["source", "detector", "kind", "column"] as const;
    const { source, kind, column } = knownOptions("A noise file", file, known);
    for (const detector of await detectorsMeant(file, withStrain, task)) {
      const read = await PowerSpectrum.fromFile(source, { ...task, kind, column, name: detector });
      const name = detectorOf({ source, detector }, read.name);
      if (!withStrain.includes(name)) {
        const problem = `A noise curve is given for ${name}, which has no strain here.`;
        throw mistake(problem, "Check the detector's name.");
      }
      if (curves.has(name))
        throw mistake(`${name} has two noise curves.`, "Give one for each detector.");
      const { frequencies, values } = read;
      curves.set(name, new PowerSpectrum({ frequencies, values, name }));
    }
  }
  return detectors.map((detector) =>
    detector.with({ psd: curves.get(detector.name) ?? detector.psd }),
  );
}
