/** The band of an analysis: what is wanted, and what filters have left of that. */

import type { Data, Detector, Warning } from "../index.js";
import { passbandOf, passbandWarning } from "./checks/passband.js";
import type { Recording } from "./checks/recording.js";
import { about, MERGER_REACH, widened } from "./checks/segment.js";
import { stretchAbout } from "./noise.js";
import type { Request } from "./settings.js";
import { DEFAULT_F_MIN } from "./settings.js";

/** Above this share of the sample rate, anti-aliasing filters have eaten into the data. */
const CLEAN_SHARE = 0.4;
/** A low-pass filter that leaves more than this, in Hz, is harmless to heavy binaries. The fit then decides. */
const AMPLE_F_MAX = 250;
/** Filters are looked for in the segment, and as much strain about it as makes this many seconds. */
const JUDGED_SECONDS = 48;

/**
 * The default `fMax`. It is lowered to the end of a given noise curve, unless that would leave out
 * the merger of most binaries.
 */
function defaultFMax({ data, psd }: Detector, withTides: boolean): number {
  const wanted = Math.min(
    withTides ? 2048 : 1024,
    Math.floor(CLEAN_SHARE * (data?.samplingFrequency ?? 0)),
  );
  const covered = psd?.frequencies.at(-1) ?? 0;
  return covered >= 500 ? Math.min(wanted, covered) : wanted;
}

export function wantedBand(detector: Detector, { settings, withTides }: Request): [number, number] {
  return [settings.fMin ?? DEFAULT_F_MIN, settings.fMax ?? defaultFMax(detector, withTides)];
}

/** A filter that the band was narrowed for, and that is warned of only if it cuts into the signal. */
export interface LowPass {
  /** What `fMax` would be without the filter. */
  readonly fMax: number;
  readonly warning: Warning;
}

export interface BandChoice {
  readonly fMin: number;
  readonly fMax: Readonly<Record<string, number>>;
  readonly isNarrowed: boolean;
  readonly lowPasses: Readonly<Record<string, LowPass>>;
  readonly warnings: readonly Warning[];
}

/** An edge that the settings give is kept, whatever a filter has done there. */
export function chooseBand(
  recordings: readonly Recording[],
  segments: readonly Data[],
  request: Request,
): BandChoice {
  const { gps, settings } = request;
  const found = recordings.map(({ detector, strain, hasNoise, zeros, outages, gates }, index) => {
    const segment = segments[index] as Data;
    const wanted = wantedBand(detector, request);
    const judged = stretchAbout(strain, segment, outages, JUDGED_SECONDS);
    const avoided = [...zeros, ...gates].map((span) => widened(span, MERGER_REACH));
    const canJudge = hasNoise && judged.gaps.length === 0 && wanted[0] < wanted[1];
    const cuts = canJudge
      ? passbandOf(judged, [...avoided, about(gps, MERGER_REACH)], wanted)
      : { low: undefined, high: undefined };
    const fMin = settings.fMin ?? cuts.low?.edge ?? wanted[0];
    return {
      name: detector.name,
      wanted,
      cuts,
      fMin,
      fMax: settings.fMax ?? cuts.high?.edge ?? wanted[1],
    };
  });
  const lowest = Math.max(...found.map(({ fMin }) => fMin));
  const isLeft = found.every(({ fMax }) => fMax > 1.2 * lowest);
  const [warnings, lowPasses] = [[] as Warning[], {} as Record<string, LowPass>];
  for (const { name, wanted, cuts } of found) {
    const { low, high } = cuts;
    if (!low && !high) continue;
    const isFollowed = isLeft && !(low && settings.fMin) && !(high && settings.fMax);
    const warning = passbandWarning(name, cuts, wanted, isFollowed);
    if (isFollowed && !low && high && high.edge > AMPLE_F_MAX)
      lowPasses[name] = { fMax: wanted[1], warning };
    else warnings.push(warning);
  }
  return {
    fMin: isLeft ? lowest : (settings.fMin ?? DEFAULT_F_MIN),
    fMax: Object.fromEntries(
      found.map(({ name, fMax, wanted }) => [name, isLeft ? fMax : wanted[1]]),
    ),
    isNarrowed:
      isLeft && found.some(({ fMin, fMax, wanted }) => fMin !== wanted[0] || fMax !== wanted[1]),
    lowPasses,
    warnings,
  };
}
