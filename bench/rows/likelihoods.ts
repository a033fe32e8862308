import {
  type Columns,
  HeterodynedTransientLikelihoodFD,
  IMRPhenomTHM,
  type Params,
  samplePrior,
  TransientLikelihoodFD,
  WorkerPool,
} from "chirpwave";
import { type Call, type Measurement, median, type Row, timed, wobble } from "../measure.js";
import { besidePeers } from "../peers.js";
import { PRIOR, problem, SOURCE, withFiles } from "../problem.js";

const moved = (count: number): Params => ({ ...SOURCE, M_c: SOURCE.M_c * wobble(count) });

const batch = (length: number): Columns => ({
  ...SOURCE,
  M_c: Float64Array.from({ length }, (_, row) => SOURCE.M_c * wobble(row)),
});

const beside = <const Calls extends readonly Call[]>(
  [workload, duration]: [string, (number | undefined)?],
  ...calls: Calls
): ReturnType<typeof besidePeers<Calls>> =>
  withFiles(
    (folder) => besidePeers(["likelihoods", workload, folder, JSON.stringify(SOURCE)], ...calls),
    duration,
  );

const times = (a: number, b: number): string => (a / b).toPrecision(3);

export async function likelihoodCost(duration?: number): Promise<Measurement> {
  const likelihood = new TransientLikelihoodFD(await problem(duration));
  const { ours, peers } = await beside(["plain", duration], (count) =>
    likelihood.evaluate(moved(count)),
  );
  return { seconds: ours[0], peers };
}

export const likelihoodRows: readonly Row[] = [
  {
    name: "likelihood of the GW150914 problem",
    measure: () => likelihoodCost(),
  },
  {
    name: "the same heterodyned, 100 bins, in batches",
    async measure() {
      const likelihood = new HeterodynedTransientLikelihoodFD({
        ...(await problem()),
        referenceParameters: SOURCE,
        nBins: 100,
      });
      const columns = batch(1000);
      const { ours, peers } = await beside(["heterodyned"], () =>
        likelihood.evaluateBatch(columns),
      );
      return { seconds: ours[0] / 1000, peers };
    },
  },
  {
    name: "value and gradient of the likelihood",
    async measure() {
      const likelihood = new TransientLikelihoodFD(await problem());
      const { ours, peers } = await beside(
        ["gradient"],
        (count) => likelihood.gradient(moved(count)),
        (count) => likelihood.evaluate(moved(count)),
      );
      return { seconds: ours[0], peers, note: `${times(...ours)} times our value` };
    },
  },
  {
    name: "likelihood of the GW150914 problem with higher modes",
    async measure() {
      const waveform = new IMRPhenomTHM({ fRef: 20 });
      const likelihood = new TransientLikelihoodFD({ ...(await problem()), waveform });
      const { ours, peers } = await beside(["IMRPhenomTHM"], (count) =>
        likelihood.evaluate(moved(count)),
      );
      return { seconds: ours[0], peers };
    },
  },
  {
    name: "likelihood marginalised over time, phase and distance",
    async measure() {
      const options = await problem();
      const marginals = {
        marginalizeTime: true,
        marginalizePhase: true,
        marginalizeDistance: true,
        distancePrior: PRIOR.d_L,
      };
      const [plain, marginal] = [
        new TransientLikelihoodFD(options),
        new TransientLikelihoodFD({ ...options, ...marginals }),
      ];
      const draws = samplePrior(PRIOR, 200, { seed: 1 });
      const [seconds, value, ...overPrior] = await timed(
        (count) => marginal.evaluate(moved(count)),
        (count) => plain.evaluate(moved(count)),
        () => marginal.evaluateBatch(draws),
        () => plain.evaluateBatch(draws),
      );
      return {
        seconds,
        note: `${times(seconds, value)} times the plain one near the peak, ${times(...overPrior)} times on draws from the prior`,
      };
    },
  },
  {
    name: "a pool of 2, batches of 10,000 likelihoods",
    async measure() {
      const [likelihood, pool] = [
        new TransientLikelihoodFD(await problem()),
        await WorkerPool.create({ size: 2 }),
      ];
      const [remote, columns] = [await pool.load(likelihood), batch(10_000)];
      const [alone, pooled]: [number[], number[]] = [[], []];
      for (let round = 0; round < 44; round++) {
        const start = performance.now();
        likelihood.evaluateBatch(columns);
        const middle = performance.now();
        await remote.evaluateBatch(columns);
        alone.push((middle - start) / 1e3);
        pooled.push((performance.now() - middle) / 1e3);
      }
      pool.dispose();
      return {
        seconds: median(pooled.slice(3)),
        peers: { "our own single core": median(alone.slice(3)) },
      };
    },
  },
];
