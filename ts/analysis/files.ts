/** The files that a result leaves. */

import type { FitResult } from "./fit.js";
import type { Analysis } from "./prepare.js";
import { reportPage } from "./report.js";
import { analysisViews } from "./views.js";

const FIT_FORMAT = { format: "chirpwave-fit", version: 1 } as const;

const encoded = (text: string): Uint8Array => new TextEncoder().encode(text);

/** What `--out` writes, by name: the result as JSON, the report, and each detector's whitened sound. */
export async function resultFiles(
  analysis: Analysis,
  result: FitResult,
): Promise<Map<string, Uint8Array>> {
  const views = analysisViews(analysis, result);
  const sounds = await Promise.all(views.map(({ sound }) => sound.toBytes("wav")));
  return new Map([
    ["result.json", encoded(`${JSON.stringify({ ...FIT_FORMAT, ...result }, null, 2)}\n`)],
    ["report.html", encoded(reportPage({ result, views, sounds }))],
    ...views.map(({ name }, index) => [`${name}.wav`, sounds[index] as Uint8Array] as const),
  ]);
}
