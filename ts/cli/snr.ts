/** `chirpwave snr`: how loud a source is, and how far it can be seen. */

import { Command } from "commander";
import {
  deriveParameters,
  detectedFraction,
  detectionRange,
  horizon,
  init,
  observedParameters,
  type Params,
  PowerSpectrum,
  sourceSnr,
  type Warning,
} from "../index.js";
import { note, oneLine, table, warn } from "../shell/terminal.js";
import { mistake, positiveOf } from "../shell/values.js";
import {
  inFlags,
  type Model,
  modelOf,
  optionalPositive,
  parametersOf,
  type SourceFlags,
  withSourceOptions,
  withZeros,
} from "./source.js";

interface Flags extends SourceFlags {
  readonly psd?: string;
  readonly asd?: string;
  readonly column?: string;
  readonly fMax?: string;
  readonly threshold: string;
  readonly json?: boolean;
}

async function noiseOf({ psd, asd, column }: Flags): Promise<PowerSpectrum> {
  if (psd !== undefined && asd !== undefined) {
    throw mistake("Both --psd and --asd are given.", "Give one noise curve.");
  }
  const path = psd ?? asd;
  if (path === undefined) return PowerSpectrum.advancedLigo();
  const chosen = column !== undefined && /^\d+$/.test(column) ? Number(column) : column;
  return PowerSpectrum.fromFile(path, { kind: psd === undefined ? "asd" : "psd", column: chosen });
}

/** With no distance there is no redshift, so the masses are the source's own under either name. */
function sourceFrameMasses(given: Params, observed: Params | undefined): Params {
  if (observed) return deriveParameters(observed);
  const sourceName = (name: string): string =>
    /^(m_[12]|M_c|M)$/.test(name) ? `${name}_source` : name;
  return Object.fromEntries(
    Object.entries(given).map(([name, value]) => [sourceName(name), value]),
  );
}

/** `loudness` is the SNR, or without a distance the horizon. */
function reachWarnings(model: Model, loudness: number): Warning[] {
  const rough = {
    code: "ROUGH_MODEL",
    message:
      "PostNewtonian's merger is too loud, so it overstates the SNR, horizon and range of black holes, often by tens of percent. Use IMRPhenomD for figures to quote.",
  };
  const silent = {
    code: "OUT_OF_BAND",
    message:
      "The source is out of band: its signal ends below the lowest frequency. Lower --f-min, or give a noise curve that reaches lower with --psd or --asd.",
  };
  return [...(model.name === "PostNewtonian" ? [rough] : []), ...(loudness === 0 ? [silent] : [])];
}

function measure(typed: Params, psd: PowerSpectrum, flags: Flags) {
  const model = modelOf(
    flags,
    (inTime) => optionalPositive("--f-ref", flags.fRef) ?? (inTime ? 0 : undefined),
  );
  const given = withZeros(typed, model);
  const fMin = optionalPositive("--f-min", flags.fMin);
  const band = { fMin, fMax: optionalPositive("--f-max", flags.fMax) };
  const options = { ...band, threshold: positiveOf("--threshold", flags.threshold) };
  const isPlaced = (given.d_L ?? given.redshift) !== undefined;
  const observed = isPlaced ? observedParameters(given) : undefined;
  const source = sourceFrameMasses(given, observed);
  const warnings = model.warnings(observed ?? observedParameters({ ...source, d_L: 1e-6 }));
  if ("hasHigherModes" in model && model.hasHigherModes) {
    note(
      "Averaging higher modes over orientations. For a light binary this can take minutes; a higher --f-min or --model IMRPhenomD is faster.",
    );
  }
  const snr = observed && sourceSnr(model, observed, psd, band);
  const farthest = horizon(model, source, psd, options);
  return {
    model: model.name,
    noise: flags.psd ?? flags.asd ?? "the Advanced LIGO design curve",
    threshold: options.threshold,
    source,
    snr,
    detectedFraction: observed && detectedFraction(model, observed, psd, options),
    horizon: farthest,
    range: detectionRange(model, source, psd, options),
    warnings: [...warnings, ...reachWarnings(model, snr ?? farthest.distance)],
  };
}

function report(result: ReturnType<typeof measure>): string {
  const { source, snr, detectedFraction: share = 0, horizon: farthest } = result;
  const shown = (value = 0): string => `${Number(value.toPrecision(4))}`;
  const masses = ["m_1_source", "m_2_source", "M_c_source"].filter((name) => name in source);
  const tilt = "theta_jn" in source ? "theta_jn" : "iota";
  const here = [
    ["distance", shown(source.d_L), `Mpc, redshift ${shown(source.redshift)}`],
    ["SNR", shown(snr), `overhead, ${source[tilt] ? `at ${tilt} = ${source[tilt]}` : "face-on"}`],
    ["detected", shown(100 * share), "% of directions and orientations"],
  ];
  const rows = [
    ...masses.slice(0, 2).map((name) => [name, shown(source[name]), "M_sun"]),
    ...(snr === undefined ? [] : here),
    ["horizon", shown(farthest.distance), `Mpc, redshift ${shown(farthest.redshift)}`],
    ["range", shown(result.range), "Mpc"],
  ];
  const heading = `${result.model} against ${result.noise}, detected from an SNR of ${result.threshold}`;
  return `${oneLine(heading)}\n\n${table(rows, [1])}`;
}

export function snrCommand(): Command {
  const command = new Command("snr").description("give a source's SNR, horizon and range");
  return withSourceOptions(command, "IMRPhenomD")
    .option("--psd <file>", "the noise power (default: the Advanced LIGO design curve)")
    .option("--asd <file>", "the noise amplitude")
    .option("--column <name>", "which curve of that file, by name or number")
    .option("--f-min <Hz>", "the band's lower edge (default: 10 on the ground, 1e-4 in space)")
    .option("--f-max <Hz>", "the band's upper edge (default: the curve's)")
    .option("--f-ref <Hz>", "where phase_c and the spins hold (default: 20, or the peak in time)")
    .option("--threshold <snr>", "the SNR that counts as a detection", "8")
    .option("--json", "print one JSON object")
    .addHelpText(
      "after",
      "\nWith d_L or redshift, m_1, m_2, M_c and M are redshifted masses, as a detector sees them.",
    )
    .action(async (words: string[], flags: Flags) => {
      await init();
      const given = parametersOf(words);
      const psd = await noiseOf(flags);
      const names = { fMin: "--f-min", fMax: "--f-max", fRef: "--f-ref" };
      const result = inFlags(names, () => measure(given, psd, flags));
      process.stdout.write(`${flags.json ? JSON.stringify(result, null, 2) : report(result)}\n`);
      warn(result.warnings);
    });
}
