/** `chirpwave waveform`: h+ and hx of any model, as text, .npz, sound or a picture. */

import { basename, dirname } from "node:path";
import { Command } from "commander";
import {
  encodeWaveform,
  IMRPhenomTHM,
  init,
  observedParameters,
  type SampledPolarizations,
  type Warning,
  writeWaveform,
} from "../index.js";
import { plotWaveform } from "../plot/index.js";
import { attended, note, warn } from "../shell/terminal.js";
import { mistake, numberOf, positiveOf } from "../shell/values.js";
import { writeTogether } from "./output.js";
import {
  inFlags,
  modelOf,
  optionalPositive,
  parametersOf,
  type SourceFlags,
  withSourceOptions,
  withZeros,
} from "./source.js";

interface Flags extends SourceFlags {
  readonly samplingFrequency?: string;
  readonly deltaT?: string;
  readonly observationTime?: string;
  readonly out?: string;
}

interface Made extends SampledPolarizations {
  readonly title: string;
  readonly warnings: readonly Warning[];
}

/** For a series that is cut to its last `count` samples. */
function windowWarnings({ times, plus, cross }: SampledPolarizations, count: number): Warning[] {
  if (count === times.length) return [];
  let [peak, largest] = [0, 0];
  for (let index = 0; index < times.length; index++) {
    const power = (plus[index] as number) ** 2 + (cross[index] as number) ** 2;
    if (power > largest) [peak, largest] = [index, power];
  }
  if (peak >= times.length - count) return [];
  const tail = (times.at(-1) as number) - (times[peak] as number);
  const message = `--observation-time keeps only the tail after the peak. Give more than ${tail.toPrecision(3)} s to include the peak.`;
  return [{ code: "PEAK_EXCLUDED", message }];
}

function make(words: readonly string[], flags: Flags): Made {
  if (flags.samplingFrequency !== undefined && flags.deltaT !== undefined) {
    throw mistake("Both --sampling-frequency and --delta-t are given.", "Give one of them.");
  }
  const fMin = positiveOf("--f-min", flags.fMin);
  const rate = positiveOf("--sampling-frequency", flags.samplingFrequency ?? 4096);
  const deltaT = optionalPositive("--delta-t", flags.deltaT) ?? 1 / rate;
  const observationTime = optionalPositive("--observation-time", flags.observationTime);
  const model = modelOf(flags, () => numberOf("--f-ref", flags.fRef ?? fMin));
  const given = withZeros(parametersOf(words), model, ["iota", "phase_c"]);
  const distance = given.redshift === undefined && { d_L: 100 };
  const params = observedParameters({ ...distance, ...given });
  const whole =
    model instanceof IMRPhenomTHM
      ? model.polarizations(params, { fMin, deltaT, observationTime })
      : model.polarizations(params, { fMin, deltaT });
  const kept = (column: Float64Array): Float64Array =>
    column.subarray(-Math.ceil((observationTime ?? Infinity) / deltaT));
  return {
    times: kept(whole.times),
    plus: kept(whole.plus),
    cross: kept(whole.cross),
    title: `${model.name}: ${words.join(", ")}`,
    warnings: [...whole.warnings, ...windowWarnings(whole, kept(whole.times).length)],
  };
}

/** Stops at the first failure, which main.ts reports. */
async function print(made: Made): Promise<void> {
  for (const chunk of encodeWaveform(made, "txt"))
    if (await new Promise((resolve) => process.stdout.write(chunk, resolve))) return;
}

async function write(made: Made, path: string | undefined): Promise<void> {
  if (path === undefined) return print(made);
  if (/\.svg$/i.test(path)) {
    const picture = plotWaveform(made, { title: made.title });
    await writeTogether(dirname(path), new Map([[basename(path), picture]]));
  } else await attended(({ signal }) => writeWaveform(path, made, { signal }));
  note(`Wrote ${made.times.length} samples to ${path}.`);
}

export function waveformCommand(): Command {
  const command = new Command("waveform").description("write a model's h+ and hx in time");
  return withSourceOptions(command, "IMRPhenomTHM")
    .option("--f-min <Hz>", "the frequency at the start", "20")
    .option("--f-ref <Hz>", "where phase_c and the spins hold (default: --f-min)")
    .option("--sampling-frequency <Hz>", "samples a second (default: 4096)")
    .option("--delta-t <s>", "the step, instead of --sampling-frequency")
    .option("--observation-time <s>", "keep only this long, at the end")
    .option(
      "--out <file>",
      "a .txt, .csv, .npz, .wav or .svg file (default: text on standard output)",
    )
    .addHelpText("after", "\nUnless given, d_L is 100 Mpc, and the spins and all angles are 0.")
    .action(async (words: string[], flags: Flags) => {
      if (!/\.(txt|dat|csv|npz|wav|svg)$/i.test(flags.out ?? ".txt")) {
        const remedy = "End it in .txt, .csv, .npz, .wav or .svg.";
        throw mistake(`The format of ${JSON.stringify(flags.out)} is not known.`, remedy);
      }
      await init();
      const names = {
        fMin: "--f-min",
        fRef: flags.fRef === undefined ? "--f-min" : "--f-ref",
        deltaT: "--delta-t",
        observationTime: "--observation-time",
      };
      const made = inFlags(names, () => make(words, flags));
      await write(made, flags.out);
      warn(made.warnings);
    });
}
