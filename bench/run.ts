/** `npm run bench [-- WORD...]`: times each workload whose name has one of the words, beside its peers. */

import { cpus } from "node:os";
import { init } from "chirpwave";
import type { Measurement, Row } from "./measure.js";
import { peerAnswer } from "./peers.js";
import { browserRows } from "./rows/browser.js";
import { campaignRows } from "./rows/campaigns.js";
import { catalogueLikelihoodRows } from "./rows/catalogue-likelihoods.js";
import { catalogueWaveformRows } from "./rows/catalogue-waveforms.js";
import { likelihoodRows } from "./rows/likelihoods.js";
import { memoryRows } from "./rows/memory.js";
import { packageRows } from "./rows/package.js";
import { posteriorRows } from "./rows/posteriors.js";
import { timeDomainRows } from "./rows/time-domain.js";
import { waveformRows } from "./rows/waveforms.js";

const ROWS: readonly Row[] = [
  // One a line.
  ...waveformRows,
  ...timeDomainRows,
  ...likelihoodRows,
  ...catalogueWaveformRows,
  ...catalogueLikelihoodRows,
  ...posteriorRows,
  ...memoryRows,
  ...campaignRows,
  ...packageRows,
  ...browserRows,
];

function shown(seconds: number): string {
  const [scale, unit] = seconds < 1e-3 ? [1e6, "us"] : seconds < 1 ? [1e3, "ms"] : [1, "s"];
  return `${(seconds * scale).toPrecision(3)} ${unit}`;
}

function cells({ seconds, peers = {}, note = "" }: Measurement): string[] {
  const ranking = Object.entries(peers).sort((a, b) => a[1] - b[1]);
  const fastest = ranking[0]?.[1];
  const ratio = seconds && fastest ? `${(fastest / seconds).toPrecision(3)}x` : "";
  const others = ranking.map(([name, time]) => `${name} ${shown(time)}`).join(", ");
  return [seconds ? shown(seconds) : "", others, ratio, note];
}

await init();
const words = process.argv.slice(2).filter((word) => !word.startsWith("--"));
const chosen = ROWS.filter(
  ({ name }) =>
    words.length === 0 || words.some((word) => name.toLowerCase().includes(word.toLowerCase())),
);
console.log(
  `${cpus()[0]?.model}, Node ${process.versions.node}; ${(await peerAnswer<string[]>("versions")).join(", ")}\n`,
);
console.log(
  "| workload | chirpwave | beside | ratio to the fastest | note |\n|---|---|---|---|---|",
);
for (const row of chosen)
  console.log(`| ${[row.name, ...cells(await row.measure())].join(" | ")} |`);
