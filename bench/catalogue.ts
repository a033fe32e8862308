/**
 * Four real events with IMRPhenomXPHM and every default, beside 4-OGC (arXiv:2112.06878):
 * `npm run catalogue -- [EVENT...]`. It needs `shared/` beside the repository, and fails if one of our
 * medians lies outside the catalogue's 90% interval.
 */

import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { init } from "chirpwave";
import { type EventInputs, prepareAnalysis, readEvent, sample } from "chirpwave/analysis";

const DATA = fileURLToPath(new URL("../../../shared/data/", import.meta.url));
const SETTINGS = { model: "IMRPhenomXPHM" };
/** Ours, and the catalogue's name. Its q is the inverse of ours. */
const COLUMNS = { M_c: "detmchirp", q: "q", chi_eff: "chi_eff", d_L: "distance" };

const files = (...names: string[]): { source: string }[] =>
  names.map((name) => ({ source: `${DATA}strain/${name}` }));
const inLigo = (ending: string): { source: string }[] => files(`H-H1_${ending}`, `L-L1_${ending}`);

const EVENTS: Readonly<Record<string, EventInputs>> = {
  GW150914: { gps: 1126259462.4, strain: inLigo("LOSC_4_V2-1126259446-32.hdf5") },
  GW151226: { gps: 1135136350.6, strain: inLigo("LOSC_4_V2-1135136334-32.hdf5") },
  GW170814: {
    gps: 1186741861.5,
    strain: [
      ...inLigo("GWOSC_4KHZ_R1-1186741846-32.hdf5"),
      ...files("V-V1_GWOSC_4KHZ_R1-1186741846-32.txt"),
    ],
  },
  // These files have 8 s and no start time, so the noise curves are those of the discovery paper.
  GW190412: {
    gps: 1239082262.2,
    strain: ["H1", "L1"].map((detector) => ({
      source: `${DATA}strain/GW190412_${detector}_raw.hdf5`,
      detector,
      startTime: 1239082258.0998535,
    })),
    noise: ["H1", "L1"].map((detector) => ({
      source: `${DATA}noise/GW190412_${detector}_psd.dat`,
      detector,
    })),
  },
};

/** The 5%, 50% and 95% quantiles. */
function published(event: string, column: string): number[] {
  const [heading = "", ...rows] = readFileSync(`${DATA}catalogs/4OGC_PEtable.txt`, "utf8").split(
    "\n",
  );
  const names = heading.slice(1).trim().split(/\s+/);
  const cells = rows.find((row) => row.startsWith(event))?.split(",") ?? [];
  const [median = NaN, plus = NaN, minus = NaN] = ["", "_plus", "_minus"].map((ending) =>
    Number(cells[names.indexOf(column + ending)]),
  );
  const quantiles = [median - minus, median, median + plus];
  return column === "q" ? quantiles.map((ratio) => 1 / ratio).reverse() : quantiles;
}

const shown = (quantiles: readonly number[]): string =>
  quantiles.map((value) => value.toPrecision(3)).join(" ");

async function compare(event: string, inputs: EventInputs): Promise<void> {
  const start = process.cpuUsage();
  const result = await sample(prepareAnalysis(await readEvent(inputs, SETTINGS), SETTINGS));
  const { user, system } = process.cpuUsage(start);
  const { analysis, diagnostics, lnBayesFactor, warnings } = result;
  console.log(
    `${event}: ${analysis.duration} s from ${analysis.fMin} Hz, ln B ${lnBayesFactor.toFixed(1)}, ${diagnostics.likelihoodCalls} calls, ${((user + system) / 1e6).toFixed(0)} s of CPU time`,
  );
  for (const [name, column] of Object.entries(COLUMNS)) {
    const { lower = NaN, median = NaN, upper = NaN } = result.summary[name] ?? {};
    const theirs = published(event, column);
    const isInside = median >= (theirs[0] as number) && median <= (theirs[2] as number);
    if (!isInside) process.exitCode = 1;
    console.log(
      `  ${name}: ${shown([lower, median, upper])}; 4-OGC ${shown(theirs)}${isInside ? "" : "; OUTSIDE"}`,
    );
  }
  for (const { code, message } of warnings) console.log(`  ${code}: ${message}`);
}

if (!existsSync(DATA)) throw new Error("This needs the folder shared/ beside the repository.");
await init();
const chosen = process.argv.slice(2);
for (const [event, inputs] of Object.entries(EVENTS))
  if (chosen.length === 0 || chosen.includes(event)) await compare(event, inputs);
