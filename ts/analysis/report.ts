/** A result as one HTML page that needs no other file, no script and no network. */

import { deriveParameters, type Priors } from "../index.js";
import {
  escapeMarkup,
  type NamedSamples,
  plotCorner,
  plotQScan,
  plotSkyMap,
  plotSnr,
  plotSpectrum,
  plotSpins,
  plotStrain,
} from "../plot/index.js";
import { base64 } from "../plot/png.js";
import { THEMES } from "../plot/theme.js";
import { typesetUnit } from "../posterior/quantities.js";
import { varies } from "../posterior/samples.js";
import { describeResult } from "./describe.js";
import type { FitResult } from "./fit.js";
import { isSampled, type SampleResult } from "./sample.js";
import { effectiveSpinPrior } from "./spin-prior.js";
import type { DetectorView } from "./views.js";

export interface Report {
  readonly result: FitResult | SampleResult;
  readonly views: readonly DetectorView[];
  /** The WAV file of each view. */
  readonly sounds: readonly Uint8Array[];
  readonly compare: readonly NamedSamples[];
  readonly prior: Priors;
}

const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; media-src data:";
const LAYOUT = `body { font: 16px/1.5 system-ui, sans-serif; color: var(--ink); background: var(--background); max-width: 50rem; margin: 2rem auto; padding: 0 1rem; }
body > svg { display: block; max-width: 100%; height: auto; }
table { border-collapse: collapse; display: block; overflow-x: auto; }
th, td { padding: 0.15rem 0.7rem; text-align: left; border-bottom: 1px solid var(--grid); }
tr > :nth-child(n + 4) { text-align: right; font-variant-numeric: tabular-nums; }
.facts { font-size: 0.85rem; margin-bottom: 1rem; }
audio { vertical-align: middle; }
.warning { border-left: 4px solid var(--color-1); padding-left: 0.7rem; }`;

/** The plots take their colours from the style sheet, which follows the reader's light or dark. */
const theme = {
  ink: "currentColor",
  background: "none",
  grid: "var(--grid)",
  colors: [0, 1, 2, 3, 4, 5].map((index) => `var(--color-${index})`),
};

function styleSheet(): string {
  const root = (scheme: keyof typeof THEMES): string => {
    const { colors, ...plain } = THEMES[scheme];
    const named = [
      ...Object.entries(plain),
      ...colors.map((color, index) => [`color-${index}`, color]),
    ];
    return `:root { color-scheme: ${scheme}; ${named.map(([name, value]) => `--${name}: ${value};`).join(" ")} }`;
  };
  return `${root("light")}\n@media screen and (prefers-color-scheme: dark) { ${root("dark")} }\n${LAYOUT}`;
}

const tagged = (tag: string, text: string): string => `<${tag}>${escapeMarkup(text)}</${tag}>`;
const section = (heading: string, text: string, ...parts: string[]): string[] => [
  tagged("h2", heading),
  tagged("p", text),
  ...parts,
];

/** The first row is the heading. */
function tableOf(rows: readonly (readonly string[])[], attributes = ""): string {
  const lines = rows.map((cells, row) =>
    cells.map((cell) => tagged(row ? "td" : "th", cell)).join(""),
  );
  return `<table${attributes}>${lines.map((line) => `<tr>${line}</tr>`).join("\n")}</table>`;
}

const WITH_PRECESSION = ["M_c", "q", "chi_eff", "chi_p", "lambda_tilde", "d_L", "theta_jn"];

function posteriorPlots(
  { samples, simulated }: SampleResult,
  { compare, prior: priors }: Report,
): string[] {
  const isFree = (name: string): boolean => varies(samples[name] ?? []);
  const precesses = isFree("chi_p");
  const parameters = precesses ? WITH_PRECESSION.filter(isFree) : undefined;
  const prior = effectiveSpinPrior(priors);
  const under =
    Object.keys(prior).length > 0
      ? " The grey line is the prior: where a density follows it, the data say nothing."
      : "";
  const layers = [{ name: compare.length > 0 ? "this analysis" : "", samples }, ...compare];
  const truth = simulated ? deriveParameters(simulated) : undefined;
  const marked = truth ? " The simulated values are marked." : "";
  const onSky = layers.filter(({ samples: { ra, dec } }) => ra && dec);
  return [
    ...(Object.values(samples).some(varies)
      ? section(
          "Posterior",
          `Each density under its median and 90% interval, and the regions that hold 50% and 90% of each pair.${under}${marked}`,
          plotCorner(layers, { theme, truth, parameters, prior, width: 800 }),
        )
      : []),
    ...(precesses
      ? section(
          "Spins",
          `Each spin's size, and its tilt from the orbital angular momentum, which points up. Isotropic spins of uniform size would shade the discs evenly.${marked}`,
          plotSpins(samples, { theme, truth }),
        )
      : []),
    ...section(
      "Sky",
      "The regions that hold 50% and 90%.",
      plotSkyMap(onSky, { theme, truth: truth && "ra" in truth ? truth : undefined }),
    ),
  ];
}

function dataPlots({ views, result }: Report): string[] {
  const { triggerTime: epoch, fMin, fMax } = result.analysis;
  const [{ span, passband }] = views as [DetectorView];
  const signal = isSampled(result) ? "the credible band of the signal" : "the best fit";
  const scans = views.map(({ name, scan, removed }) =>
    scan
      ? plotQScan(scan, { epoch, theme, removed })
      : tagged("p", `${name} has too little data for one.`),
  );
  const recorded = views.flatMap(({ name, removedScans, removed }) =>
    removedScans.map((scan) =>
      plotQScan(scan, { epoch, theme, removed, title: `${name}, as recorded` }),
    ),
  );
  const strains = views.map(({ strain, span: viewSpan, template, band }) =>
    plotStrain(strain, {
      ...viewSpan,
      ...(band ? { band } : { template }),
      epoch,
      theme,
      height: 260,
    }),
  );
  const filters = plotSnr(
    views.flatMap(({ snr }) => snr ?? []),
    { ...span, epoch, theme },
  );
  const noise = plotSpectrum(
    views.map(({ psd }) => psd),
    { fMin, fMax: Math.max(...Object.values(fMax)), theme },
  );
  return [
    ...section(
      "Strain",
      `The data and ${signal}, both whitened and kept from ${passband[0]} to ${+passband[1].toFixed(1)} Hz.`,
      ...strains,
    ),
    ...section(
      "Time and frequency",
      "The Q-transform of the data alone. A merger shows as a track that sweeps upwards.",
      ...scans,
    ),
    ...(recorded.length > 0
      ? section(
          "What was removed",
          "The same before glitches and gates were inpainted.",
          ...recorded,
        )
      : []),
    ...section(
      "Matched filter",
      "The signal-to-noise ratio of the best fit, moved in time.",
      filters,
    ),
    ...section("Noise", "The spectra that the likelihood is weighted by.", noise),
  ];
}

const shownFact = (value: unknown): string =>
  typeof value === "number" && !Number.isInteger(value)
    ? `${Number(value.toPrecision(4))}`
    : String(value);

function diagnostics({ diagnostics: facts, effectiveSamples }: SampleResult): string[] {
  const inWords = (name: string): string =>
    name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  const rows = Object.entries({ effectiveSamples: Math.floor(effectiveSamples), ...facts }).map(
    ([name, fact]) => [inWords(name), shownFact(fact)],
  );
  const text =
    "A reweighting efficiency near 1 says that the approximations on the way did not matter.";
  return section("Diagnostics", text, tableOf([["quantity", "value"], ...rows], ' class="facts"'));
}

function provenance(result: Report["result"]): string[] {
  const priors = Object.entries(result.analysis.prior).map(([name, entry]) => {
    if (typeof entry === "number") return [name, `fixed at ${shownFact(entry)}`];
    const form = Object.values(entry.form ?? { kind: "constrained" })
      .flatMap((part: unknown) => (part instanceof Object ? Object.entries(part).flat() : part))
      .join(" ");
    return [name, `${form}, from ${shownFact(entry.min)} to ${shownFact(entry.max)}`];
  });
  const files = isSampled(result)
    ? result.hashes.files.map(({ name, sha256 }) => [name, sha256])
    : [];
  return section(
    "Settings",
    `chirpwave ${result.chirpwaveVersion}, with seed ${result.seed} and a reference frequency of ${result.analysis.fRef ?? 20} Hz.`,
    tableOf([["parameter", "prior"], ...priors], ' class="facts"'),
    files.length > 0 ? tableOf([["file", "SHA-256"], ...files], ' class="facts"') : "",
  );
}

export function reportPage(report: Report): string {
  const { result, views, sounds } = report;
  const { title, subject, findings, checks, table } = describeResult(result);
  const players = views.map(({ name }, index) => {
    const sound = base64(sounds[index] as Uint8Array);
    return `<p>${escapeMarkup(name)} <audio controls src="data:audio/wav;base64,${sound}"></audio></p>`;
  });
  const meaning = isSampled(result)
    ? "The median of each, and the interval that holds 90% of the posterior."
    : "The point of greatest likelihood. It says nothing of the uncertainties.";
  return [
    '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<meta http-equiv="Content-Security-Policy" content="${POLICY}">`,
    tagged("title", title),
    `<style>${styleSheet()}</style>`,
    tagged("h1", title),
    ...[subject, findings].map((sentences) => tagged("p", sentences.join(" "))),
    ...result.warnings.map(({ message }) => `<p class="warning">${escapeMarkup(message)}</p>`),
    ...(checks.length > 0
      ? [tagged("h2", "Checks"), ...checks.map((text) => tagged("p", text))]
      : []),
    ...(isSampled(result) ? posteriorPlots(result, report) : []),
    ...section("Parameters", meaning, tableOf(table.map((cells) => cells.map(typesetUnit)))),
    ...dataPlots(report),
    ...section(
      "Sound",
      "The whitened data about the merger. It is low, so use headphones.",
      ...players,
    ),
    ...(isSampled(result) ? diagnostics(result) : []),
    ...provenance(result),
    "</html>\n",
  ].join("\n");
}
