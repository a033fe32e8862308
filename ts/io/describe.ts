/** Says what a file holds, without the caller knowing whether it is strain or a noise curve. */

import { knownOptions } from "../arguments.js";
import { ChirpwaveError } from "../errors.js";
import type { TaskOptions } from "../types.js";
import { detectorIn } from "./columns.js";
import { invalidFile, listed, quoted } from "./faults.js";
import { datasetsOf, withHdf5 } from "./hdf5.js";
import { type NoiseKind, readCurve } from "./noise/read.js";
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
  /** In words, such as "GWOSC HDF5". */
  readonly format: string;
  readonly gzipped: boolean;
  readonly channels: readonly ChannelInfo[];
  readonly curves: readonly CurveInfo[];
}

type Contents = Omit<FileInfo, "gzipped">;

function asStrain(input: Input): Promise<Contents> {
  return withStrainFile(input, async ({ format, channels }) => ({
    format,
    curves: [],
    channels: channels.map((one) => {
      const { channel, detector, length } = one;
      const named = timesInName(input.fileName, length);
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
    for (const { index: column, heading } of table.curves) {
      const read = (kind?: NoiseKind) => readCurve(table, { column, kind }, input.label);
      const told = await read().catch(() => undefined);
      const { frequencies, name } = told ?? (await read("psd"));
      const [fMin, fMax] = [frequencies[0], frequencies.at(-1)] as [number, number];
      const detector = name || detectorIn(heading);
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
    return { format: table.format, channels: [], curves };
  });
}

/** Strain has both signs and a spectrum has one, which is all that tells two bare tables apart. */
async function looksLikeSpectrum(input: Input): Promise<boolean> {
  if (input.container === "gwf" || input.container === "hdf5") return false;
  return withStrainFile(input, async ({ format, channels: [first] }) => {
    if (!first || first.deltaT === undefined || /GWOSC|Jim/.test(format)) return false;
    const isGpsTime = (first.startTime ?? 0) > 1e6;
    return (
      !isGpsTime && (await first.read(0, Math.min(first.length, 2 ** 16))).every((x) => !(x < 0))
    );
  });
}

async function contentsOf(input: Input): Promise<Contents> {
  const attempt = (read: Promise<Contents>): Promise<Contents | ChirpwaveError> =>
    read.catch((error: unknown) => {
      if (error instanceof ChirpwaveError && error.code.endsWith("_FILE")) return error;
      throw error;
    });
  const holds = (found: Contents | ChirpwaveError): found is Contents =>
    "format" in found && found.channels.length + found.curves.length > 0;
  const strain = await attempt(asStrain(input));
  if (holds(strain) && !(await looksLikeSpectrum(input))) return strain;
  const noise = await attempt(asNoise(input));
  const found = [noise, strain].find(holds);
  if (found) return found;
  // A reader that knows the file for the other kind says so; the other's complaint is the real one.
  const faults = [strain, noise].filter((one) => one instanceof ChirpwaveError);
  const fault =
    faults.find(({ problem }) => /is (cut off|corrupt)/.test(problem)) ??
    faults.find(({ remedy }) => !/as a noise curve/.test(remedy));
  if (fault) throw fault;
  const paths =
    input.container === "hdf5"
      ? await withHdf5(input, async (file) => [...datasetsOf(file).keys()])
      : [];
  const inside = paths.length > 0 ? ` Its datasets are ${listed(paths.map(quoted))}.` : "";
  throw invalidFile(
    `${input.label} holds neither strain nor a noise curve.${inside}`,
    "Check that it is the right file.",
  );
}

/** The format of a file, and the channels of strain or the noise curves in it. */
export async function describeFile(source: Source, options: TaskOptions = {}): Promise<FileInfo> {
  knownOptions("describeFile", options, ["signal", "onProgress"]);
  return withInput(source, options, async (input) => ({
    ...(await contentsOf(input)),
    gzipped: input.gzipped,
  }));
}
