/** The waveforms that catalogues use, beside LALSuite with and without its multibanding. */

import { type Params, waveformModels } from "chirpwave";
import { agreed, relativeDifference, shownDifference } from "../agreement.js";
import { evenGrid, type Measurement, type Row, wobble } from "../measure.js";
import { besidePeers } from "../peers.js";
import type { Source } from "../shared-problem.js";

type ModelName = "IMRPhenomXHM" | "IMRPhenomXP" | "IMRPhenomXPHM" | "IMRPhenomXAS_NRTidalv3";

interface Workload {
  readonly source: Source;
  readonly fMax: number;
  readonly duration: number;
}

const CHECKED_BINS = 500;
/** For h+ and hx themselves, with no shift of time or phase. It bounds the mismatch by 5e-9. */
const TOLERANCE = 1e-4;

const EXTRINSIC = { d_L: 440, phase_c: 0.3, iota: 2 };
const ALIGNED = {
  source: { m_1: 40, m_2: 22, s1_z: 0.1, s2_z: -0.2, ...EXTRINSIC },
  fMax: 512,
  duration: 4,
};
const PRECESSING = {
  ...ALIGNED,
  source: { ...ALIGNED.source, s1_x: 0.4, s1_y: 0.2, s2_x: -0.1, s2_y: 0.3 },
};
const TIDAL = {
  source: {
    m_1: 1.48,
    m_2: 1.28,
    s1_z: 0.02,
    s2_z: -0.01,
    lambda_1: 300,
    lambda_2: 400,
    ...EXTRINSIC,
  },
  fMax: 2048,
  duration: 128,
};

async function cost(name: ModelName, workload: Workload): Promise<Measurement> {
  const { source, fMax, duration } = workload;
  const grid = evenGrid(20, fMax, 1 / duration);
  const plan = new waveformModels[name]({ fRef: 20 }).plan(grid);
  const out = plan.evaluate(source);
  // These leave out the last bin, where LALSuite may give zero.
  const bins = Array.from({ length: CHECKED_BINS }, (_, index) =>
    Math.floor((index * (grid.length - 1)) / CHECKED_BINS),
  );
  const found = [out.plus.re, out.plus.im, out.cross.re, out.cross.im].flatMap((part) =>
    bins.map((bin) => part[bin] as number),
  );
  const moved = (count: number): Params => ({ ...source, m_1: source.m_1 * wobble(count) });
  const { ours, peers, results } = await besidePeers(
    ["catalogue_waveforms", name, JSON.stringify(workload), JSON.stringify(bins)],
    (count) => plan.evaluate(moved(count), out),
    (count) => plan.evaluate(moved(count)),
  );
  plan.dispose();
  const fresh = (Math.min(...Object.values(peers)) / ours[1]).toPrecision(3);
  const exact = agreed(
    `Our ${name} and LALSuite's`,
    relativeDifference(found, results["LALSuite without multibanding"]),
    TOLERANCE,
  );
  const multibanded = shownDifference(relativeDifference(found, results.LALSuite));
  return {
    seconds: ours[0],
    peers,
    note: `into \`out\`; with new arrays ${fresh}x; differs by ${exact}, and by ${multibanded} with multibanding`,
  };
}

function row(name: ModelName, workload: Workload): Row {
  const { source, fMax, duration } = workload;
  return {
    name: `catalogue: ${name}, ${source.m_1} + ${source.m_2}, 20 to ${fMax} Hz, ${duration} s`,
    measure: () => cost(name, workload),
  };
}

export const catalogueWaveformRows: readonly Row[] = [
  row("IMRPhenomXHM", ALIGNED),
  row("IMRPhenomXP", PRECESSING),
  row("IMRPhenomXPHM", PRECESSING),
  row("IMRPhenomXAS_NRTidalv3", TIDAL),
];
