/** What the checks measured, in plain words. */

import type { Result } from "../result.js";
import type { RemovedSpan } from "./holes.js";
import { type DetectorCheck, LEAST_NOTED_SNR } from "./residual.js";
import { overSpan, percent, roughly, tooDistant } from "./words.js";

const CAUSES = { glitch: "a glitch", zeros: "zeros", gate: "a gate" } as const;

function removalInWords(spans: readonly RemovedSpan[], { removedShare }: DetectorCheck): string {
  if (spans.length === 0) return "Nothing was removed.";
  const list = spans.map((span) => `${overSpan(span)} (${CAUSES[span.cause]})`).join(", ");
  if (removedShare < 1e-3) return `Removed: ${list}, with under 0.1% of the signal's squared SNR.`;
  return `Removed: ${list}, with ${percent(removedShare)} of the signal's squared SNR, so this detector makes the source ${tooDistant(removedShare)}.`;
}

function noiseInWords({ noiseLevel, loudestTransient }: DetectorCheck): string {
  if (noiseLevel === undefined) return "the data are a signal without noise.";
  const transient =
    loudestTransient === undefined
      ? `no transient above an SNR of ${LEAST_NOTED_SNR}`
      : `its loudest transient has an SNR of ${roughly(loudestTransient)}`;
  const level = noiseLevel > 0.1 && noiseLevel < 10 ? noiseLevel.toFixed(2) : roughly(noiseLevel);
  return `what the signal leaves has ${level} times the power of the PSD, and ${transient}.`;
}

export function checksInWords({ checks = {}, analysis: { removed = [] } }: Result): string[] {
  return Object.entries(checks).map(([name, check]) => {
    const spans = removed.filter(({ detector }) => detector === name);
    return `${name}: ${noiseInWords(check)} ${removalInWords(spans, check)}`;
  });
}
