import {
  constraint,
  convertMasses,
  IMRPhenomXAS,
  maximizeLikelihood,
  PowerSpectrum,
  sine,
  TransientLikelihoodFD,
  uniform,
  WorkerPool,
} from "chirpwave";
import { afterAll, expect, it } from "vitest";
import { expectRejection, expectWithin } from "../expectations.js";
import { asUserModel, gw150914, PRIOR, simulated } from "../problems.js";
import { describeShared, reference } from "../shared.js";

const pool = await WorkerPool.create({ size: 2 });
afterAll(() => pool.dispose());

const { options, source } = simulated({ seed: 1, snr: 20 });
const make = (changes = {}) => new TransientLikelihoodFD({ ...options, ...changes });
const truth = make().evaluate(source);

async function expectMaximum(likelihood, prior, floor = truth) {
  const best = await maximizeLikelihood(likelihood, prior, { seed: 1, pool });
  expect(best.logLikelihood).toBeGreaterThanOrEqual(floor);
  expect(best.logLikelihood).toBe(likelihood.evaluate(best.parameters));
  for (const [name, value] of Object.entries(best.parameters).filter(([name]) => name in prior)) {
    expect(value, name).toBeGreaterThanOrEqual(prior[name].min ?? prior[name]);
    expect(value, name).toBeLessThanOrEqual(prior[name].max ?? prior[name]);
  }
  return best;
}

describeShared("on the GW150914 problem", () => {
  it("comes within 1 of the peak for 20 seeds, with one answer on any number of workers", async () => {
    const [likelihood, single] = [
      new TransientLikelihoodFD(await gw150914()),
      await WorkerPool.create({ size: 1 }),
    ];
    for (let seed = 0; seed < 20; seed++) {
      const best = await maximizeLikelihood(likelihood, PRIOR, { seed, pool });
      if (process.env.FIGURES) console.log(seed, best.logLikelihood);
      expectWithin(best.logLikelihood, reference("gw150914").maximum.lnL, 1);
      expect(
        await maximizeLikelihood(likelihood, PRIOR, { seed, pool: seed % 2 ? single : undefined }),
      ).toEqual(best);
    }
    single.dispose();
  });
});

it("beats the injected signal, well above what noise gives", async () => {
  const best = await expectMaximum(make(), PRIOR);
  expect(best.noiseThreshold).toSatisfy((own) => own > 15 && own < 40);
  const quiet = await maximizeLikelihood(
    new TransientLikelihoodFD(simulated({ seed: 1, source: null }).options),
    PRIOR,
    { pool },
  );
  expect(quiet.logLikelihood).toBeLessThan(quiet.noiseThreshold);
});

it("stays inside a prior that excludes the signal, and warns of its edge", async () => {
  const best = await expectMaximum(
    make(),
    {
      ...PRIOR,
      M_c: uniform(35, 50),
      phase_c: uniform(0.2, 0.5),
      d_L: uniform(4000, 5000),
      t_c: uniform(0, 0.01),
    },
    0,
  );
  expect(best.warnings.map(({ message }) => message).join()).toMatch(/d_L lies on the edge/);
});

it("takes other spellings, fixed values, constraints and the detectors' sky frame", async () => {
  const { M_c, q, ra, dec, ...rest } = PRIOR;
  await expectMaximum(make(), {
    ...rest,
    m_1: uniform(10, 80),
    m_2: uniform(10, 80),
    zenith: sine(),
    azimuth: uniform(0, 2 * Math.PI),
  });
  await expectMaximum(make({ fixedParameters: { ra: source.ra, dec: source.dec } }), {
    ...rest,
    M_c,
    eta: uniform(0.1, 0.25),
    t_c: source.t_c,
    phase_c: source.phase_c,
  });
  await expectMaximum(make(), { ...source, d_L: PRIOR.d_L });
  expect((await expectMaximum(make(), source)).parameters).toEqual(source);
  expect(
    convertMasses(
      (await expectMaximum(make(), { ...PRIOR, m_1: constraint(55, 90) }, 100)).parameters,
    ).m_1,
  ).toBeGreaterThanOrEqual(55);
});

it("maximises a marginalised likelihood, whose priors must agree with it", async () => {
  const likelihood = make({
    marginalizeTime: true,
    tcRange: [-0.1, 0.1],
    marginalizePhase: true,
    marginalizeDistance: true,
    distancePrior: PRIOR.d_L,
  });
  expect(
    (await expectMaximum(likelihood, PRIOR, likelihood.evaluate(source))).parameters,
  ).not.toHaveProperty("t_c");
  for (const change of [
    { t_c: uniform(-0.12, 0.12) },
    { d_L: uniform(100, 2000) },
    { phase_c: 0 },
  ]) {
    await expectRejection(
      maximizeLikelihood(likelihood, { ...PRIOR, ...change }),
      "INVALID_PRIOR",
      Object.keys(change)[0],
    );
  }
});

it("works on the calling thread with a user's model and with a function as a fixed parameter", async () => {
  const other = new IMRPhenomXAS();
  const native = await maximizeLikelihood(make({ waveform: other }), PRIOR, { pool });
  await expectMaximum(make({ waveform: asUserModel(other) }), PRIOR, native.logLikelihood - 1);
  const { s2_z, ...rest } = PRIOR;
  const { parameters } = await expectMaximum(
    make({ fixedParameters: { s2_z: ({ s1_z }) => s1_z } }),
    rest,
    truth - 1,
  );
  expect(parameters.s2_z).toBe(parameters.s1_z);
});

it("maximises any function: a curved valley, and the highest of many peaks on a circle", async () => {
  const valley = await maximizeLikelihood(
    { evaluate: ({ x, y }) => -((1 - x) ** 2) - 100 * (y - x * x) ** 2 },
    { x: uniform(-5, 5), y: uniform(-5, 5) },
  );
  expectWithin(valley.parameters.x, 1, 1e-3);
  const circle = await maximizeLikelihood(
    { evaluate: ({ a }) => Math.cos(9 * a) + Math.cos(a) },
    { a: uniform(0, 2 * Math.PI, { periodic: true }) },
  );
  expectWithin(circle.logLikelihood, 2, 1e-6);
  await expectRejection(
    maximizeLikelihood({ evaluate: () => Number.NaN }, { x: uniform(0, 1) }),
    "INVALID_ARGUMENT",
    "NaN",
  );
});

it("names what is wrong with a prior", async () => {
  const { psi, ...rest } = PRIOR;
  await expectRejection(maximizeLikelihood(make(), rest, { pool }), "MISSING_PARAMETER", "psi");
  await expectRejection(
    maximizeLikelihood(make(), { ...PRIOR, s1_z: 1.5 }, { pool }),
    "OUT_OF_DOMAIN",
    "s1_z",
  );
  await expectRejection(
    maximizeLikelihood(make(), { ...PRIOR, lambda_1: uniform(0, 9) }),
    "UNSUPPORTED_PHYSICS",
    "lambda_1",
  );
  await expectRejection(
    maximizeLikelihood(make(), { ...PRIOR, t_c: uniform(-9, 9) }),
    "INVALID_PRIOR",
    "t_c",
  );
  await expectRejection(
    maximizeLikelihood(make(), { ...PRIOR, q: [0, 1] }),
    "INVALID_ARGUMENT",
    "q",
  );
});

it.each([[undefined], [pool]])(
  "reports progress that rises to 1, and can be cancelled",
  async (own) => {
    const fractions = [];
    await maximizeLikelihood(make(), PRIOR, {
      pool: own,
      onProgress: ({ fraction }) => fractions.push(fraction),
    });
    expect([fractions, fractions.at(-1)]).toEqual([fractions.toSorted((a, b) => a - b), 1]);
    const controller = new AbortController();
    const onProgress = ({ fraction }) => fraction > 0.1 && controller.abort();
    await expectRejection(
      maximizeLikelihood(make(), PRIOR, { pool: own, signal: controller.signal, onProgress }),
      "ABORTED",
    );
  },
);

it("warns of names that nothing reads, and of a PSD that is too low, but not of a loud signal", async () => {
  const codes = async (likelihood, prior) =>
    (await maximizeLikelihood(likelihood, prior, { pool })).warnings.map(({ code }) => code);
  expect(
    await codes(make({ fixedParameters: { s1z: 0 } }), {
      ...source,
      q: PRIOR.q,
      Mc: uniform(1, 2),
    }),
  ).toEqual(["UNUSED_PARAMETER", "UNUSED_PARAMETER"]);
  const { frequencies, values } = options.detectors[0].psd;
  const psd = new PowerSpectrum({ frequencies, values: values.map((own) => own / 5) });
  expect(
    await codes(make({ detectors: options.detectors.map((own) => own.with({ psd })) }), PRIOR),
  ).toContain("NOISE_MISMATCH");
  expect(
    await codes(new TransientLikelihoodFD(simulated({ seed: 2, snr: 150 }).options), PRIOR),
  ).not.toContain("NOISE_MISMATCH");
});
