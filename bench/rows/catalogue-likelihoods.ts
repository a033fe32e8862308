/** The IMRPhenomXPHM likelihood of GW150914, with the spins as angles, beside bilby. */

import { HeterodynedTransientLikelihoodFD, type Params, TransientLikelihoodFD } from "chirpwave";
import { agreed, relativeDifference, shownDifference } from "../agreement.js";
import { type Call, type Measurement, type Row, timed, wobble } from "../measure.js";
import { besidePeers } from "../peers.js";
import {
  HAS_PROBLEMS,
  type SharedProblem,
  SKIPPED,
  type Source,
  sharedProblem,
} from "../shared-problem.js";

const BATCH = 1000;
/** The call whose value is compared. It is the farthest from the heterodyned reference. */
const CHECKED_COUNT = BATCH - 1;
const PLAIN_TOLERANCE = 0.005;
const HETERODYNED_TOLERANCE = 0.05;
const GRADIENT_TOLERANCE = 1e-4;
const DIFFERENCE_STEP = 1e-6;

interface Workload extends SharedProblem {
  readonly source: Source;
  readonly plain: TransientLikelihoodFD;
  moved(count: number): Params;
}

function row(name: string, cost: (workload: Workload) => Promise<Measurement>): Row {
  return {
    name: `catalogue: ${name}`,
    async measure() {
      if (!HAS_PROBLEMS) return { note: SKIPPED };
      const problem = await sharedProblem("gw150914");
      // This point precesses strongly, and its first body is clearly the heavier.
      const source = problem.reference.points[1].angles;
      return cost({
        ...problem,
        source,
        plain: new TransientLikelihoodFD(problem.options),
        moved: (count) => ({ ...source, m_1: source.m_1 * wobble(count) }),
      });
    },
  };
}

function besideBilby(
  kind: string,
  { path, source }: Workload,
  call: Call,
): ReturnType<typeof besidePeers<[Call]>> {
  return besidePeers(
    ["catalogue_likelihoods", kind, path, JSON.stringify(source), `${CHECKED_COUNT}`],
    call,
  );
}

async function plainCost(workload: Workload): Promise<Measurement> {
  const { plain, moved } = workload;
  const { ours, peers, results } = await besideBilby("plain", workload, (count) =>
    plain.evaluate(moved(count)),
  );
  const from = (peer: string): number =>
    plain.evaluate(moved(CHECKED_COUNT)) - Number(results[peer]?.[0]);
  const exact = agreed("Our ln L and bilby's", from("bilby without multibanding"), PLAIN_TOLERANCE);
  return {
    seconds: ours[0],
    peers,
    note: `ln L differs by ${exact}, and by ${shownDifference(from("bilby"))} with multibanding`,
  };
}

async function heterodynedCost(workload: Workload): Promise<Measurement> {
  const { options, source, plain, moved } = workload;
  const likelihood = new HeterodynedTransientLikelihoodFD({
    ...options,
    referenceParameters: source,
    nBins: 100,
  });
  const columns = {
    ...source,
    m_1: Float64Array.from({ length: BATCH }, (_, count) => source.m_1 * wobble(count)),
  };
  const { ours, peers, results } = await besideBilby("heterodyned", workload, () =>
    likelihood.evaluateBatch(columns),
  );
  const exact = plain.evaluate(moved(CHECKED_COUNT));
  const binned = likelihood.evaluateBatch(columns)[CHECKED_COUNT] as number;
  const error = agreed("The heterodyned and plain ln L", binned - exact, HETERODYNED_TOLERANCE);
  return {
    seconds: ours[0] / BATCH,
    peers,
    note: `ln L errs by ${error}, and bilby's by ${shownDifference(Number(results.bilby?.[0]) - exact)}`,
  };
}

async function gradientCost({ source, plain, moved }: Workload): Promise<Measurement> {
  const [seconds, value] = await timed(
    (count) => plain.gradient(moved(count)),
    (count) => plain.evaluate(moved(count)),
  );
  const { gradient } = plain.gradient(source);
  // The arrival time's derivative is far the largest, so each is checked by itself.
  const differences = Object.entries(source).map(([name, centre]) => {
    const step = DIFFERENCE_STEP * Math.max(1, Math.abs(centre));
    const at = (shift: number): number => plain.evaluate({ ...source, [name]: centre + shift });
    return relativeDifference([Number(gradient[name])], [(at(step) - at(-step)) / (2 * step)]);
  });
  const worst = agreed(
    "The gradient and central differences",
    Math.max(...differences),
    GRADIENT_TOLERANCE,
  );
  return {
    seconds,
    note: `${(seconds / value).toPrecision(3)} times our value; differs from central differences by ${worst}`,
  };
}

export const catalogueLikelihoodRows: readonly Row[] = [
  row("IMRPhenomXPHM likelihood of GW150914", plainCost),
  row("the same heterodyned, 100 bins, in batches", heterodynedCost),
  row("value and gradient of that likelihood, 15 parameters", gradientCost),
];
