/** Which detector a file is from. */

import { ChirpwaveError, Detector, type Source } from "../index.js";
import { labelOf, nameOf } from "../io/source.js";

export interface Attributed {
  readonly source: Source;
  /** By default the one in the file's metadata, else the only one in its name. */
  readonly detector?: string | undefined;
}

const NAMES: readonly string[] = Detector.presetNames;

export const isDetector = (name: string): boolean => NAMES.includes(name);

export function detectorOf({ detector, source }: Attributed, inMetadata: string): string {
  const path = nameOf(source);
  const words = (path.split(/[\\/]/).at(-1) ?? "").toUpperCase().split(/[^A-Z0-9]+/);
  const [inName, another] = NAMES.filter((name) => words.includes(name));
  const name =
    detector ?? (isDetector(inMetadata) ? inMetadata : undefined) ?? (another ? undefined : inName);
  if (name) return name;
  throw new ChirpwaveError("AMBIGUOUS_FILE", {
    problem: `${labelOf(source)} does not say which detector it is from.`,
    remedy: "Give its detector, or put one such as H1 in its name.",
    value: path,
  });
}
