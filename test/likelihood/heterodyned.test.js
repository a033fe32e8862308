import {
  HeterodynedTransientLikelihoodFD,
  IMRPhenomD_NRTidalv2,
  IMRPhenomXAS,
  maximizeLikelihood,
  TransientLikelihoodFD,
  uniform,
} from "chirpwave";
import { describe, expect, it } from "vitest";
import { expectError, expectWithin } from "../expectations.js";
import {
  asUserModel,
  BLACK_HOLES,
  columnsOf,
  difference,
  gw150914,
  NEUTRON_STARS,
  neutronStars,
  PRIOR,
  rowOf,
  simulated,
  TRIGGER,
  uniformSequence,
  VIEW_PRIOR,
} from "../problems.js";
import { describeShared } from "../shared.js";

const { options, source } = simulated({ seed: 1 });
const make = (changes = {}) =>
  new HeterodynedTransientLikelihoodFD({ ...options, referenceParameters: source, ...changes });

/** Points spread through the region within 15 of the peak, by an ensemble that walks inside it. */
function pointsNearPeak(likelihood, prior, peak, steps) {
  const [random, names, floor] = [
    uniformSequence(1),
    Object.keys(prior),
    likelihood.evaluate(peak) - 15,
  ];
  const jiggled = (name) =>
    prior[name].quantile(
      Math.min(1, Math.abs(prior[name].cdf(peak[name]) + 1e-7 * (random() - 0.5))),
    );
  const walkers = Array.from({ length: 200 }, () =>
    Object.fromEntries(names.map((name) => [name, jiggled(name)])),
  );
  const pick = () => walkers[Math.floor(random() * walkers.length)];
  for (let step = 0; step < steps; step++) {
    const trials = walkers.map((own) => {
      const [a, b, scale] = [pick(), pick(), 10 ** (-1.5 * random())];
      return Object.fromEntries(
        names.map((name) => [name, own[name] + scale * (a[name] - b[name])]),
      );
    });
    likelihood.evaluateBatch(columnsOf(trials)).forEach((value, row) => {
      if (
        value > floor &&
        names.every(
          (name) => trials[row][name] >= prior[name].min && trials[row][name] <= prior[name].max,
        )
      )
        walkers[row] = trials[row];
    });
  }
  return columnsOf(walkers);
}

async function expectAccurateNearPeak(problem, prior) {
  const binned = await HeterodynedTransientLikelihoodFD.create({ ...problem, prior, seed: 1 });
  const fine = new HeterodynedTransientLikelihoodFD({
    ...problem,
    referenceParameters: binned.referenceParameters,
    nBins: 500,
  });
  const points = pointsNearPeak(fine, prior, binned.referenceParameters, 1500);
  const [peak, values] = [
    binned.evaluate(binned.referenceParameters),
    binned.evaluateBatch(points),
  ];
  expect(peak - Math.min(...values)).toBeGreaterThan(14);
  expectWithin(peak, new TransientLikelihoodFD(problem).evaluate(binned.referenceParameters), 1e-8);
  const errors = binned.errors(points);
  expectWithin(
    errors[0],
    values[0] - new TransientLikelihoodFD(problem).evaluate(rowOf(points, 0)),
    1e-9,
  );
  if (process.env.FIGURES)
    console.log(`${binned.nBins} bins, worst error ${Math.max(...errors.map(Math.abs))}`);
  expect(Math.max(...errors.map(Math.abs))).toBeLessThan(0.02);
  return binned;
}

describeShared("on the GW150914 problem", () => {
  it("is within 0.02 of the full likelihood within 15 of the peak", async () =>
    void (await expectAccurateNearPeak(await gw150914(), PRIOR)));
});

it("is within 0.02 of the full likelihood within 15 of the peak, for 128 s of neutron stars", async () => {
  const stars = neutronStars();
  const [spin, tide] = [uniform(-0.05, 0.05), uniform(0, 5000)];
  const prior = {
    M_c: uniform(1.19, 1.205),
    q: uniform(0.5, 1),
    s1_z: spin,
    s2_z: spin,
    lambda_1: tide,
    lambda_2: tide,
    d_L: uniform(10, 500),
    ...VIEW_PRIOR,
  };
  const binned = await expectAccurateNearPeak(stars.options, prior);
  expect(binned.evaluate(binned.referenceParameters)).toBeGreaterThan(
    new TransientLikelihoodFD(stars.options).evaluate(stars.source),
  );
});

describe.each([1, 2, 20, 57, 200, 1e5])("with %d bins", (nBins) => {
  it.each([
    ["cutoff", { source: { ...BLACK_HOLES, M_c: 30 } }],
    [
      "taper",
      {
        source: { ...NEUTRON_STARS, M_c: 3, lambda_1: 4000, lambda_2: 4000 },
        waveform: new IMRPhenomD_NRTidalv2(),
      },
    ],
  ])("is exact at the reference, and sane past its %s", (_, settings) => {
    const problem = simulated({ ...settings, seed: 2, fMax: 1024, duration: 8, fMin: 40 });
    const binned = new HeterodynedTransientLikelihoodFD({
      ...problem.options,
      referenceParameters: problem.source,
      nBins,
    });
    expect(binned.nBins).toBe(Math.min(nBins, 984 * 8));
    expect([binned.binEdges[0], binned.binEdges.at(-1)]).toEqual([40, 1024]);
    expectWithin(binned.errors(problem.source)[0], 0, 1e-8);
    const lighter = {
      ...problem.source,
      M_c: 0.99999 * problem.source.M_c,
      ...(problem.source.lambda_1 && { lambda_1: 3950 }),
    };
    expect(Math.abs(binned.errors(lighter)[0])).toBeLessThan(nBins >= 57 ? 0.5 : 1e3);
  });
});

it("gives the same values singly and with sources in lanes, around invalid rows", () => {
  const rows = Array.from({ length: 27 }, (_, row) => ({
    ...source,
    q: row % 5 === 1 ? -1 : 0.6 + row / 100,
    ra: 1.7 + row / 100,
  }));
  for (const waveform of [options.waveform, new IMRPhenomXAS()]) {
    const likelihood = make({ waveform, marginalizePhase: true });
    likelihood.evaluateBatch(columnsOf(rows)).forEach((value, row) => {
      if (rows[row].q < 0) expect(value).toBe(-Infinity);
      else expectWithin(value, likelihood.evaluate(rows[row]), 1e-8);
    });
  }
});

it("marginalises phase and distance, and has their gradient", () => {
  const marginals = { marginalizePhase: true, marginalizeDistance: true, distancePrior: PRIOR.d_L };
  const { phase_c, d_L, ...free } = source;
  const [likelihood, near] = [
    make({ ...marginals, referenceParameters: free }),
    { ...free, M_c: 28.1, ra: 1.72 },
  ];
  expectWithin(
    likelihood.evaluate(near),
    new TransientLikelihoodFD({ ...options, ...marginals }).evaluate(near),
    0.01,
  );
  for (const [name, derivative] of Object.entries(likelihood.gradient(near).gradient)) {
    expectWithin(
      derivative,
      difference((own) => likelihood.evaluate(own), near, name, name === "t_c" ? 1e-6 : 2e-5),
      1e-6 * (1 + Math.abs(derivative)),
    );
  }
});

it("takes a user's model, and another model as the reference", () => {
  const near = { ...source, M_c: 28.2 };
  expectWithin(
    make({ waveform: asUserModel(options.waveform) }).evaluate(near),
    make().evaluate(near),
    1e-8,
  );
  expect(
    Math.abs(
      make({ waveform: new IMRPhenomXAS(), referenceWaveform: options.waveform }).errors(near)[0],
    ),
  ).toBeLessThan(0.02);
});

it("has summary data from which ln L follows", () => {
  const [likelihood, near] = [make({ nBins: 30 }), { ...source, q: 0.75 }];
  const polarizations = options.waveform.evaluate(likelihood.binEdges, near);
  const total = options.detectors.reduce((sum, detector) => {
    const [{ re, im }, { data, power }] = [
      detector.project(likelihood.binEdges, polarizations, near, { triggerTime: TRIGGER }),
      likelihood.summaryData[detector.name],
    ];
    return re.reduce(
      (own, _, edge) =>
        own +
        data.re[edge] * re[edge] +
        data.im[edge] * im[edge] -
        (power[edge] * (re[edge] ** 2 + im[edge] ** 2)) / 2,
      sum,
    );
  }, 0);
  expectWithin(likelihood.evaluate(near), total, 1e-8);
});

it("uses more bins for a tighter tolerance", () =>
  expect(make({ tolerance: 1e-4 }).nBins).toBeGreaterThan(make({ tolerance: 0.1 }).nBins));

it("finds its reference with the given effort, and can itself be maximised", async () => {
  const { phase_c, ...prior } = PRIOR;
  const likelihood = await HeterodynedTransientLikelihoodFD.create({
    ...options,
    prior,
    marginalizePhase: true,
    populationSize: 16,
    maxSteps: 200,
  });
  const best = await maximizeLikelihood(likelihood, prior);
  expect(best.logLikelihood).toBeGreaterThan(likelihood.evaluate(source));
  expectWithin(best.logLikelihood, likelihood.evaluate(likelihood.referenceParameters), 0.5);
});

it("refuses a reference without power in the band, and the marginalisation of time", () => {
  expectError(
    () => make({ referenceParameters: { ...source, M_c: 5000 } }),
    "INVALID_ARGUMENT",
    "no power",
  );
  expectError(() => make({ marginalizeTime: true }), "INVALID_ARGUMENT", "marginalizeTime");
  expectError(() => make({ nBins: 0 }), "INVALID_ARGUMENT", "nBins");
});
