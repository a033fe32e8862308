/** The files that a result leaves. */

import { items, knownOptions } from "../arguments.js";
import { encodePosterior, type PosteriorFormat } from "../index.js";
import type { NamedSamples } from "../plot/index.js";
import { concatenate } from "../runtime/files.js";
import type { FitResult } from "./fit.js";
import type { Analysis } from "./prepare.js";
import { reportPage } from "./report.js";
import { requireResult } from "./result.js";
import { isSampled, type SampleResult } from "./sample.js";
import { analysisViews } from "./views.js";

export interface ResultFileOptions {
  /** Up to five other posteriors to lay over a result's own in its report. */
  readonly compare?: readonly NamedSamples[] | undefined;
}

const MOST_COMPARED = 5;
const FIT_FORMAT = { format: "chirpwave-fit", version: 1 } as const;

const encoded = (text: string): Uint8Array => new TextEncoder().encode(text);

function posteriorFiles({ prior }: Analysis, result: SampleResult): [string, Uint8Array][] {
  const posterior = { ...result, triggerTime: result.analysis.triggerTime };
  const as = (format: PosteriorFormat, more = {}): Uint8Array =>
    concatenate([...encodePosterior({ ...posterior, ...more }, format)]);
  return [
    ["result.json", as("json")],
    ["samples.csv", as("csv")],
    ["bilby_result.json", as("bilby", { prior })],
  ];
}

/**
 * What `--out` writes, by name: result.json, report.html and each detector's whitened sound, and
 * for a posterior also samples.csv and bilby_result.json.
 */
export async function resultFiles(
  analysis: Analysis,
  result: FitResult | SampleResult,
  options: ResultFileOptions = {},
): Promise<Map<string, Uint8Array>> {
  const { compare: given = [] } = knownOptions("resultFiles", options, ["compare"]);
  const compare = items("compare", given, "an array of { name, samples }", MOST_COMPARED);
  const views = analysisViews(analysis, requireResult(result));
  const sounds = await Promise.all(views.map(({ sound }) => sound.toBytes("wav")));
  const numbers: [string, Uint8Array][] = isSampled(result)
    ? posteriorFiles(analysis, result)
    : [["result.json", encoded(`${JSON.stringify({ ...FIT_FORMAT, ...result }, null, 2)}\n`)]];
  return new Map([
    ...numbers,
    ["report.html", encoded(reportPage({ result, views, sounds, compare, prior: analysis.prior }))],
    ...views.map(({ name }, index) => [`${name}.wav`, sounds[index] as Uint8Array] as const),
  ]);
}
