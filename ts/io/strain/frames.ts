/** The time series of a frame file: each channel's vectors, joined across its frames. */

import { withinLimit } from "../../arguments.js";
import { type Fields, FrameFile } from "../frames/structures.js";
import { type Vector, vectorOf } from "../frames/vector.js";
import type { Input } from "../source.js";
import { type Channel, detectorOfChannel, type StrainFile } from "./channel.js";
import { joined, type Piece } from "./join.js";
import { MOST_MASK_SECONDS, spansOfMask } from "./quality.js";

const MOST_VECTORS = 2 ** 18;
/** The seconds are unsigned by the format, but LALSuite writes negative ones. This is the year 2082. */
const LEAST_NEGATIVE = 3 * 2 ** 30;
/** FrProcData's types "unknown" and "time series". */
const SERIES_TYPES = [0, 1];

/** What FrAdcData, FrProcData and FrSimData say of their samples. */
interface Series {
  readonly name: string;
  readonly timeOffset: number;
  readonly isValid: boolean;
  readonly vector: number | undefined;
}

function seriesOf(kind: string, fields: Fields, version: number): Series | undefined {
  const [name] = [fields.text(), fields.text()];
  if (kind === "FrAdcData") {
    fields.skip(20).text();
    const timeOffset = fields.skip(8).real();
    return {
      name,
      timeOffset,
      isValid: fields.skip(12).unsigned(2) === 0,
      vector: fields.pointer(),
    };
  }
  if (kind === "FrSimData") {
    const timeOffset = fields.skip(version === 6 ? 4 : 8).real();
    return { name, timeOffset, isValid: true, vector: fields.skip(12).pointer() };
  }
  if (!SERIES_TYPES.includes(fields.unsigned(2))) return undefined;
  const timeOffset = fields.skip(2).real();
  const parameters = fields.skip(36).unsigned(2);
  fields.skip(8 * parameters);
  for (let index = 0; index < parameters; index++) fields.text();
  return { name, timeOffset, isValid: true, vector: fields.pointer() };
}

interface Frame {
  readonly start: number;
  readonly series: Series[];
  readonly vectors: Map<number, Vector | undefined>;
}

function framesOf(file: FrameFile): Frame[] {
  const frames: Frame[] = [];
  let count = 0;
  for (const { kind, instance, fields } of file.structures()) {
    const frame = frames.at(-1);
    if (kind === "FrameH") {
      fields.text();
      const seconds = fields.skip(12).unsigned(4);
      const start =
        (seconds < LEAST_NEGATIVE ? seconds : seconds - 2 ** 32) + 1e-9 * fields.unsigned(4);
      frames.push({ start, series: [], vectors: new Map() });
    } else if (kind === "FrVect") {
      frame?.vectors.set(instance, vectorOf(file, fields));
    } else if (["FrAdcData", "FrProcData", "FrSimData"].includes(kind)) {
      const series = seriesOf(kind, fields, file.version);
      if (series) frame?.series.push(series);
    }
    const what = `The number of structures in ${file.label}`;
    withinLimit(what, ++count, 4 * MOST_VECTORS, "Write the strain channel to a file of its own.");
  }
  return frames;
}

type Labelled = Piece & { readonly unit: string };

function piecesOf(file: FrameFile): Map<string, Labelled[]> {
  const channels = new Map<string, Labelled[]>();
  for (const { start, series, vectors } of framesOf(file)) {
    for (const { name, timeOffset, isValid, vector } of series) {
      for (let instance = vector; instance !== undefined; ) {
        const found = vectors.get(instance);
        // Each vector serves once, so a chain that loops ends too.
        vectors.delete(instance);
        instance = found?.next;
        if (!found || !(found.step > 0)) break;
        const { length, unit, step: deltaT } = found;
        const blank = async (_: number, count: number) => new Float64Array(count).fill(NaN);
        const pieces = channels.get(name) ?? [];
        const startTime = start + (timeOffset + found.offset);
        pieces.push({
          startTime,
          deltaT,
          length,
          unit,
          label: file.label,
          read: isValid ? found.read : blank,
        });
        channels.set(name, pieces);
      }
    }
  }
  return channels;
}

/** GWOSC keeps the names of a mask's bits in place of its unit: "0:DATA 1:CBC_CAT1". */
async function flaggedBy(masks: readonly Labelled[]): Promise<NonNullable<Channel["flagged"]>> {
  const spans = [];
  for (const { unit, length, startTime, deltaT, read } of masks) {
    const names: string[] = [];
    for (const [, bit, name] of unit.matchAll(/\b(\d\d?):(\w+)/g))
      names[Number(bit)] = String(name);
    if (deltaT !== 1 || names.length === 0) continue;
    spans.push(spansOfMask(await read(0, Math.min(length, MOST_MASK_SECONDS)), names, startTime));
  }
  return spans.flat();
}

export async function frameStrain(input: Input): Promise<StrainFile> {
  const file = new FrameFile(await input.seekable(), input.label);
  file.verify();
  const pieces = [...piecesOf(file)];
  const masks = pieces.filter(([name]) => /(DQ|INJ)MASK$/.test(name));
  const channels: Channel[] = [];
  for (const [channel, parts] of pieces) {
    const stem = /^(.*)STRAIN$/.exec(channel)?.[1];
    const channelMasks = masks.filter(([name]) => stem !== undefined && name.startsWith(stem));
    const flagged = await flaggedBy(channelMasks.flatMap(([, mask]) => mask));
    channels.push({ ...joined(parts), channel, detector: detectorOfChannel(channel), flagged });
  }
  return { format: `frame file, version ${file.version}`, channels };
}
