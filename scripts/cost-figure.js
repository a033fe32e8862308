/** Measures and draws the plot of docs/performance.md, after `npm run bench`: node scripts/cost-figure.js */

import { writeFileSync } from "node:fs";
import { init } from "chirpwave";
import { runnerImport } from "vite";
import { likelihoodCost } from "../bench/.build/rows/likelihoods.js";
import { GROUND, LISA, thmCost } from "../bench/.build/rows/time-domain.js";
import { BLACK_HOLES, NEUTRON_STARS, waveformCost } from "../bench/.build/rows/waveforms.js";

// These are not exported, so they come from the source.
const { Figure } = (await runnerImport("./ts/plot/figure.ts")).module;
const { drawCurves, penOf } = (await runnerImport("./ts/plot/lines.ts")).module;

async function spectrum(name, usual, factor) {
  const duration = usual.duration * factor;
  const size = (usual.fMax - 20) * duration;
  return { size, ...(await waveformCost(name, { ...usual, duration })) };
}

async function series({ source, grid }, factor) {
  const cost = await thmCost({ source, grid: { ...grid, deltaT: grid.deltaT / factor } });
  return { size: cost.samples, ...cost };
}

/** Each gives the cost of its workload at a multiple of the usual size. */
const WORKLOADS = {
  XAS: (factor) => spectrum("IMRPhenomXAS", BLACK_HOLES, factor),
  NRTidalv2: (factor) => spectrum("IMRPhenomD_NRTidalv2", NEUTRON_STARS, factor),
  likelihood: async (factor) => ({ size: 492 * 4 * factor, ...(await likelihoodCost(4 * factor)) }),
  "THM, ground": (factor) => series(GROUND, factor),
  "THM, LISA": (factor) => series(LISA, factor),
};

await init();
const figure = new Figure({ title: "Dashed: the fastest peer", width: 900, height: 460 }, [
  { title: "Frequency bins or time samples", domain: [600, 1.5e7], isLogarithmic: true },
  { title: "Time for one call (s)", domain: [5e-6, 20], isLogarithmic: true },
]);
const [curves, pens] = [[], []];
for (const [index, [name, measure]] of Object.entries(WORKLOADS).entries()) {
  const points = [];
  for (const factor of [0.5, 1, 3, 10]) {
    const { size, seconds, peers } = await measure(factor);
    const fastest = Math.min(...Object.values(peers));
    console.log(name, size, seconds.toPrecision(3), `${(fastest / seconds).toPrecision(3)}x`);
    points.push({ size, seconds, fastest });
  }
  const along = { length: points.length, x: (at) => points[at].size };
  const pen = { ...penOf(figure, index), "stroke-width": 2 };
  curves.push({ name, ...along, y: (at) => points[at].seconds });
  curves.push({ name: "", ...along, y: (at) => points[at].fastest });
  pens.push(pen, { ...pen, "stroke-dasharray": "5 4" });
}
writeFileSync(
  new URL("../docs/images/cost.svg", import.meta.url),
  drawCurves(figure, curves, pens),
);
