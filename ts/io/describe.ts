/** Says what a file holds, without the caller knowing what kind of file it is. */

import { knownOptions } from "../arguments.js";
import { ChirpwaveError, originOf } from "../errors.js";
import type { TaskOptions } from "../types.js";
import {
  type AnalysisInfo,
  type FileKind,
  identify,
  mayBeSeries,
  mayHoldCurves,
  otherContents,
} from "./identify.js";
import { detectorOfCurve, type NoiseKind } from "./noise/choose.js";
import { readCurve } from "./noise/read.js";
import { withNoiseTable } from "./noise/tables.js";
import { type Input, type Source, withInput } from "./source.js";
import type { FlaggedSpan } from "./strain/channel.js";
import { mergedSpans } from "./strain/quality.js";
import { isStrainName, timesInName, withStrainFile } from "./strain/read.js";

export interface ChannelInfo {
  /** What `channel` takes. It is "" for a bare column. */
  readonly channel: string;
  readonly detector: string;
  /** Whether it is strain, and not a mask or another channel beside the strain. */
  readonly isStrain: boolean;
  readonly length: number;
  /** Undefined where the file does not say. */
  readonly startTime: number | undefined;
  readonly deltaT: number | undefined;
  readonly flagged: readonly FlaggedSpan[];
}

export interface CurveInfo {
  /** What `column` takes. */
  readonly column: number;
  readonly heading: string;
  readonly detector: string;
  /** Undefined where the magnitude does not tell. */
  readonly kind: NoiseKind | undefined;
  readonly length: number;
  readonly fMin: number;
  readonly fMax: number;
}

export interface FileInfo {
  /** Of these, chirpwave reads strain, noise and posteriors. A posterior may have `curves` too. */
  readonly kind: FileKind;
  /** In words, such as "GWOSC HDF5". Of the kind "other", it says what the file is. */
  readonly format: string;
  readonly gzipped: boolean;
  readonly channels: readonly ChannelInfo[];
  readonly curves: readonly CurveInfo[];
  readonly analyses: readonly AnalysisInfo[];
}

type Contents = Pick<FileInfo, "kind" | "format"> & Partial<FileInfo>;

/** The samples by which a bare table is judged. */
const MOST_INSPECTED = 2 ** 18;

function asStrain(input: Input): Promise<Contents> {
  return withStrainFile(input, async ({ format, channels }) => ({
    kind: "strain",
    format,
    channels: channels.map((one) => {
      const { channel, detector, length } = one;
      const named = timesInName(input.fileName, length, one.deltaT);
      return {
        channel,
        detector,
        isStrain: isStrainName(one) || !channels.some(isStrainName),
        length,
        startTime: one.startTime ?? named.startTime,
        deltaT: one.deltaT ?? named.deltaT,
        flagged: mergedSpans(one.flagged ?? []),
      };
    }),
  }));
}

function asNoise(input: Input): Promise<Contents> {
  return withNoiseTable(input, async (table) => {
    const curves: CurveInfo[] = [];
    for (const curve of table.curves) {
      const { index: column, heading } = curve;
      const read = (kind?: NoiseKind) => readCurve(table, { column, kind }, input.label);
      const told = await read().catch(() => undefined);
      const { frequencies, name } = told ?? (await read("psd"));
      const [fMin, fMax] = [frequencies[0], frequencies.at(-1)] as [number, number];
      const detector = name || detectorOfCurve(curve);
      curves.push({
        column,
        heading,
        detector,
        kind: told?.kind,
        length: frequencies.length,
        fMin,
        fMax,
      });
    }
    return { kind: "noise", format: table.format, curves };
  });
}

/**
 * The largest of the root mean squares of sixteen stretches, over the least. They are of the steps
 * between samples, since slow noise makes even steady strain wander.
 */
function contrastOf(series: Float64Array): number {
  const values = series.subarray(1).map((value, at) => value - (series[at] as number));
  const size = Math.floor(values.length / 16);
  const levels = Array.from({ length: 16 }, (_, at) =>
    Math.sqrt(values.subarray(at * size, (at + 1) * size).reduce((sum, x) => sum + x * x, 0)),
  );
  return Math.max(...levels) / Math.min(...levels);
}

/**
 * Guesses the kind of a table whose first column is evenly spaced but not named as time. A noise
 * curve has one sign. Frequency-domain strain has both signs, an axis like a detector's band, and a
 * size that changes along it.
 */
async function kindOfBareTable(input: Input): Promise<FileKind> {
  if (input.container === "gwf" || input.container === "hdf5") return "strain";
  return withStrainFile(input, async ({ format, channels, namesTime }) => {
    const [first, second] = channels;
    if (!first?.deltaT || /GWOSC|Jim/.test(format)) return "strain";
    const { startTime: start = 0, deltaT: step, length } = first;
    if (start > 1e6) return "strain";
    const values = await first.read(0, Math.min(length, MOST_INSPECTED));
    const signed =
      values.some((x) => x < 0) || (await second?.read(0, values.length))?.some((x) => x < 0);
    if (!signed) return "noise";
    const end = start + length * step;
    const isBand =
      !namesTime && start >= 0 && end >= 100 && end <= 16_500 && step >= 1 / 256 && step <= 4;
    // At zero frequency a real series has no imaginary part.
    const isRealAtZero =
      start === 0 && channels.length === 2 && (await second?.read(0, 1))?.[0] === 0;
    return isBand && (isRealAtZero || contrastOf(values) > 3)
      ? "frequency-domain strain"
      : "strain";
  });
}

const attempt = (reading: Promise<Contents>): Promise<Contents | ChirpwaveError> =>
  reading.catch((error: unknown) => {
    if (error instanceof ChirpwaveError && error.code.endsWith("_FILE")) return error;
    throw error;
  });

const holds = (found: Contents | ChirpwaveError): found is Contents =>
  "format" in found && Boolean(found.channels?.length || found.curves?.length);

async function contentsOf(input: Input): Promise<Contents> {
  const identity = await identify(input, true);
  if (identity) {
    return { ...(mayHoldCurves(identity) && (await asNoise(input))), ...identity };
  }
  const strain = await attempt(asStrain(input));
  const kind = holds(strain) && (await kindOfBareTable(input));
  if (holds(strain) && kind === "strain") return strain;
  if (holds(strain) && kind === "frequency-domain strain") return { kind, format: strain.format };
  const noise = await attempt(asNoise(input));
  const found = [noise, strain].find(holds);
  if (found) return found;
  // The reader of the wrong kind reports only that the file is of the other kind, so the other
  // reader's error is the one to show.
  const faults = [strain, noise].filter((one) => one instanceof ChirpwaveError);
  const damage = faults.find((error) => originOf(error).file === "damaged");
  const fault = damage ?? faults.find((error) => originOf(error).file !== "otherKind");
  const isOurs =
    input.container === "text" ? await mayBeSeries(input) : damage || input.container !== "npz";
  if (fault && isOurs) throw fault;
  return otherContents(input);
}

/** The kind and the format of a file, and the channels of strain, noise curves or analyses in it. */
export async function describeFile(source: Source, options: TaskOptions = {}): Promise<FileInfo> {
  knownOptions("describeFile", options, ["signal", "onProgress"]);
  return withInput(source, options, async (input) => ({
    channels: [],
    curves: [],
    analyses: [],
    ...(await contentsOf(input)),
    gzipped: input.gzipped,
  }));
}
