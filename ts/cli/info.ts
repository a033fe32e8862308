/** `chirpwave info`: what a file holds. */

import { Command } from "commander";
import {
  type AnalysisInfo,
  type ChannelInfo,
  type CurveInfo,
  Data,
  describeFile,
  type FileInfo,
  type FileKind,
  gpsToUtc,
  init,
  type Source,
  type Span,
} from "../index.js";
import { inCommandWords, namedFile } from "../shell/files.js";
import { oneLine, table } from "../shell/terminal.js";

type Channel = ChannelInfo & { readonly gaps?: readonly Span[] };
type Info = Omit<FileInfo, "channels"> & { readonly channels: readonly Channel[] };

/** The samples of at most this many channels are read, to find gaps and damage. */
const MOST_CHANNELS_READ = 8;
const SAMPLES_AT_A_TIME = 2 ** 24;
const MOST_SPANS_SHOWN = 5;
/** From 1980 to 2106. Earlier times count from the data's own start. */
const GPS_RANGE = [1e7, 4e9] as const;

async function gapsOf(
  source: Source,
  { channel, length, startTime = 0, deltaT }: ChannelInfo,
): Promise<Span[]> {
  const gaps: Span[] = [];
  for (let first = 0; first < length; first += SAMPLES_AT_A_TIME) {
    const [start, end] = [first, Math.min(length, first + SAMPLES_AT_A_TIME)].map(
      (at) => startTime + at * (deltaT ?? 1),
    );
    const samplingFrequency = deltaT === undefined ? 1 : undefined;
    for (const gap of (await Data.fromFile(source, { channel, start, end, samplingFrequency }))
      .gaps) {
      gaps.push(
        gaps.at(-1)?.end === gap.start ? { ...gap, start: (gaps.pop() as Span).start } : gap,
      );
    }
  }
  return gaps;
}

async function infoOf(source: Source): Promise<Info> {
  const info = await describeFile(source);
  const read = info.channels.filter(({ isStrain }) => isStrain).slice(0, MOST_CHANNELS_READ);
  const channels: Channel[] = [];
  for (const one of info.channels) {
    channels.push(read.includes(one) ? { ...one, gaps: await gapsOf(source, one) } : one);
  }
  return { ...info, channels };
}

const shown = (value: number): string => String(Number(value.toFixed(6)));

function spansRow(name: string, spans: readonly Span[]): string[] {
  const first = spans
    .slice(0, MOST_SPANS_SHOWN)
    .map(({ start, end }) => `${shown(start)} to ${shown(end)}`);
  const more =
    spans.length > MOST_SPANS_SHOWN ? `, and ${spans.length - MOST_SPANS_SHOWN} more` : "";
  return [name, first.join(", ") + more || "none"];
}

function channelRows({
  channel,
  detector,
  length,
  startTime,
  deltaT,
  flagged,
  gaps,
}: Channel): string[][] {
  const isGps = startTime !== undefined && startTime >= GPS_RANGE[0] && startTime < GPS_RANGE[1];
  const extent = deltaT
    ? `: ${shown(length * deltaT)} s at ${Number((1 / deltaT).toPrecision(10))} Hz`
    : ", with no times";
  return [
    ["channel", channel],
    ["detector", detector || "not stated"],
    ["samples", `${length}${extent}`],
    [
      "start",
      isGps
        ? `GPS ${shown(startTime)}, ${gpsToUtc(startTime)}`
        : startTime === undefined
          ? "not stated"
          : `${shown(startTime)} s`,
    ],
    gaps ? spansRow("gaps", gaps) : [],
    ...[...new Set(flagged.map(({ flag }) => flag))].map((flag) =>
      spansRow(
        `fails ${flag}`,
        flagged.filter((span) => span.flag === flag),
      ),
    ),
  ];
}

function curveRows({ column, heading, detector, kind, length, fMin, fMax }: CurveInfo): string[][] {
  return [
    ["column", heading ? `${column}, ${heading}` : String(column)],
    ["detector", detector],
    [
      "kind",
      kind
        ? { asd: "ASD, in 1/sqrt(Hz)", psd: "PSD, in 1/Hz" }[kind]
        : "ASD or PSD: the magnitude does not tell",
    ],
    [
      "frequencies",
      `${length}, from ${Number(fMin.toPrecision(8))} to ${Number(fMax.toPrecision(8))} Hz`,
    ],
  ];
}

/** Names in lines that fit a terminal. */
function wrapped(names: readonly string[]): string[] {
  return names.join(", ").match(/\S.{0,76}(?:,(?= )|$)|\S+/g) ?? [];
}

function analysisRows(
  { label, length, parameters }: AnalysisInfo,
  at: number,
  all: readonly AnalysisInfo[],
): string[][] {
  const isRepeated = at > 0 && all[at - 1]?.parameters.join() === parameters.join();
  const lines = isRepeated ? ["as above"] : wrapped(parameters.map(oneLine));
  return [
    ["analysis", label],
    ["samples", String(length)],
    ...lines.map((line, index) => [index === 0 ? "parameters" : "", line]),
  ];
}

const KINDS: Readonly<Record<Exclude<FileKind, "other">, string>> = {
  strain: "strain",
  noise: "noise",
  posterior: "a posterior",
  calibration: "a calibration envelope",
  events: "a table of events",
  "frequency-domain strain": "strain against frequency",
};

function headline({ kind, format, gzipped, curves }: Info): string {
  const packing = gzipped ? ", gzipped" : "";
  if (kind === "other") return `${format}${packing}; chirpwave does not read it`;
  const extra = kind === "posterior" && curves.length > 0 ? " with noise curves" : "";
  const note =
    kind === "frequency-domain strain" ? "; chirpwave reads strain only against time" : "";
  return `${KINDS[kind]}${extra}, as ${format}${packing}${note}`;
}

function inWords(path: string, info: Info): string {
  const { channels, curves, analyses } = info;
  const blocks = [
    ...analyses.map(analysisRows),
    ...channels.filter(({ isStrain }) => isStrain).map(channelRows),
    ...curves.map(curveRows),
  ];
  const others = channels.filter(({ isStrain }) => !isStrain).map(({ channel }) => channel);
  if (others.length > 0)
    blocks.push(others.map((channel, at) => [at === 0 ? "other channels" : "", channel]));
  const tables = blocks.map((rows) =>
    table(
      rows.filter((row) => row[1]).map((row) => row.map(oneLine)),
      [],
    ),
  );
  return [oneLine(`${path}: ${headline(info)}`), ...tables].join("\n\n");
}

export function infoCommand(): Command {
  return new Command("info")
    .description("say what a file holds: strain, noise curves, a posterior or something else")
    .argument("<files...>")
    .option("--json", "print one JSON object for each file, on a line of its own")
    .action(async (paths: string[], flags: { readonly json?: boolean }) => {
      await init();
      for (const [index, { path, source }] of paths.map(namedFile).entries()) {
        const info = await inCommandWords(infoOf(source));
        const text = flags.json ? JSON.stringify({ path, ...info }) : inWords(path, info);
        process.stdout.write(`${index > 0 && !flags.json ? "\n" : ""}${text}\n`);
      }
    });
}
