/** A fit as one HTML page that needs no other file, no script and no network. */

import { escapeMarkup, plotQScan, plotSnr, plotSpectrum, plotStrain } from "../plot/index.js";
import { base64 } from "../plot/png.js";
import { describeResult, type ResultText } from "./describe.js";
import type { FitResult } from "./fit.js";
import type { DetectorView } from "./views.js";

export interface Report {
  readonly result: FitResult;
  readonly views: readonly DetectorView[];
  /** The WAV file of each view. */
  readonly sounds: readonly Uint8Array[];
}

const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; media-src data:";
const STYLE = `body { font: 16px/1.5 system-ui, sans-serif; color: #222; background: white; max-width: 50rem; margin: 2rem auto; padding: 0 1rem; }
body > svg { display: block; max-width: 100%; height: auto; }
table { border-collapse: collapse; }
th, td { padding: 0.15rem 0.7rem; text-align: left; border-bottom: 1px solid #ddd; }
tr > :nth-child(n + 4) { text-align: right; font-variant-numeric: tabular-nums; }
audio { vertical-align: middle; }
.warning { border-left: 4px solid #e69f00; padding-left: 0.7rem; }`;

const tagged = (tag: string, text: string): string => `<${tag}>${escapeMarkup(text)}</${tag}>`;

function tableOf({ table }: ResultText): string {
  const rows = table.map((cells, row) =>
    cells.map((cell) => tagged(row === 0 ? "th" : "td", cell.replace("M_sun", "M☉"))).join(""),
  );
  return `<table>${rows.map((row) => `<tr>${row}</tr>`).join("\n")}</table>`;
}

function plots({ views, result }: Report): string[] {
  const { triggerTime: epoch, fMin, fMax } = result.analysis;
  const [{ span, band }] = views as [DetectorView];
  const spectra = views.map(({ psd }) => psd);
  return [
    tagged("h2", "Time and frequency"),
    tagged(
      "p",
      "The Q-transform of the data alone. A merger shows as a track that sweeps upwards.",
    ),
    ...views.map(({ name, scan }) =>
      scan ? plotQScan(scan, { epoch }) : tagged("p", `${name} has too little data for one.`),
    ),
    tagged("h2", "Strain"),
    tagged(
      "p",
      `The data and the best fit, both whitened and kept from ${band[0]} to ${+band[1].toFixed(1)} Hz.`,
    ),
    ...views.map((view) =>
      plotStrain(view.strain, { ...view.span, template: view.template, epoch, height: 260 }),
    ),
    tagged("h2", "Matched filter"),
    tagged("p", "The signal-to-noise ratio of the best fit, moved in time."),
    plotSnr(
      views.flatMap(({ snr }) => snr ?? []),
      { start: span.start, end: span.end, epoch },
    ),
    tagged("h2", "Noise"),
    plotSpectrum(spectra, { fMin, fMax: Math.max(...Object.values(fMax)) }),
  ];
}

export function reportPage(report: Report): string {
  const { result, views, sounds } = report;
  const text = describeResult(result);
  const players = views.map(({ name }, index) => {
    const sound = base64(sounds[index] as Uint8Array);
    return `<p>${escapeMarkup(name)} <audio controls src="data:audio/wav;base64,${sound}"></audio></p>`;
  });
  return [
    '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<meta http-equiv="Content-Security-Policy" content="${POLICY}">`,
    tagged("title", text.title),
    `<style>${STYLE}</style>`,
    tagged("h1", text.title),
    ...[...text.subject, text.findings.join(" ")].map((sentence) => tagged("p", sentence)),
    ...result.warnings.map(({ message }) => `<p class="warning">${escapeMarkup(message)}</p>`),
    ...plots(report),
    tagged("h2", "Parameters"),
    tagged("p", "The point of greatest likelihood. It says nothing of the uncertainties."),
    tableOf(text),
    tagged("h2", "Sound"),
    tagged("p", "The whitened data about the merger. It is low, so use headphones."),
    ...players,
    "</html>\n",
  ].join("\n");
}
