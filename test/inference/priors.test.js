import * as chirpwave from "chirpwave";
import { expect, it } from "vitest";
import { expectError, expectWithin } from "../expectations.js";
import { ksStatistic, peers, TRIGGER } from "../problems.js";

const {
  alignedSpin,
  constraint,
  cosine,
  Detector,
  fixed,
  powerLaw,
  samplePrior,
  sine,
  truncatedNormal,
  uniform,
  uniformComovingVolume,
} = chirpwave;
const { probabilities, table, distances, volumes } = peers.priors;

function parsed(text) {
  const [name, ...args] = text.split(/[(,)]/).filter(Boolean);
  return { ...chirpwave }[name](...args.map(Number));
}

it.each(Object.keys(table))("%s has the quantiles and densities of bilby or SciPy", (text) => {
  const [prior, { quantiles, densities }] = [parsed(text), table[text]];
  probabilities.forEach((probability, index) => {
    expectWithin(prior.quantile(probability) / quantiles[index], 1, 1e-10);
    expectWithin(prior.density(quantiles)[index] / densities[index], 1, 1e-10);
    expectWithin(prior.cdf(quantiles[index]), probability, 1e-10);
  });
  expect([prior.density(prior.max + 1), prior.quantile(0), prior.quantile(1)]).toEqual([
    0,
    prior.min,
    prior.max,
  ]);
});

it("follows Astropy's comoving volume, and bilby's aligned spin", () => {
  const prior = uniformComovingVolume(distances[0], distances[3]);
  for (const index of [1, 2])
    expectWithin(
      (prior.cdf(distances[index]) * (volumes[3] - volumes[0])) / (volumes[index] - volumes[0]),
      1,
      1e-7,
    );
  const { values, densities } = peers.priors.alignedSpin;
  values.forEach(
    (value, index) =>
      void expectWithin(alignedSpin(0.8).density(value) / densities[index], 1, 1e-3),
  );
});

it.each([
  [uniformComovingVolume(10, 30_000)],
  [alignedSpin()],
  [truncatedNormal(3, 0.01, 0, 100)],
  [powerLaw(-0.5, 0, 2)],
  [sine()],
])("draws from %o by its seed, with the density its slope", (prior) => {
  const draws = prior.sample(5000, { seed: 1 });
  expect(ksStatistic(draws, (value) => prior.cdf(value))).toBeLessThan(1.95);
  expect(prior.sample(3, { seed: 1 })).toEqual(draws.slice(0, 3));
  expect(prior.sample(1, { seed: 2 })[0]).not.toBe(draws[0]);
  expectWithin(
    (prior.quantile(0.30001) - prior.quantile(0.29999)) * prior.density(prior.quantile(0.3)),
    2e-5,
    1e-11,
  );
});

it("has the aligned component of an isotropic spin", () => {
  const { size, tilt } = samplePrior({ size: uniform(0, 0.9), tilt: sine() }, 5000, { seed: 3 });
  expect(
    ksStatistic(
      size.map((own, row) => own * Math.cos(tilt[row])),
      (value) => alignedSpin(0.9).cdf(value),
    ),
  ).toBeLessThan(1.95);
});

it("keeps joint draws within constraints on derived parameters", () => {
  const prior = {
    M_c: uniform(5, 50),
    q: uniform(0.1, 1),
    s1_z: uniform(-1, 1),
    s2_z: fixed(0.2),
    d_L: 7,
    m_1: constraint(0, 40),
    chi_eff: constraint(0, Infinity),
  };
  const draws = chirpwave.deriveParameters(samplePrior(prior, 3000, { seed: 4 }));
  expectWithin(Math.max(...draws.m_1), 39.9, 0.1);
  expectWithin(Math.min(...draws.chi_eff), 0.005, 0.005);
  expect([draws.s2_z[9], draws.d_L[9], draws.q.length]).toEqual([0.2, 7, 3000]);
  expectError(
    () => samplePrior({ ...prior, m_1: constraint(0, 1) }, 5, { seed: 1 }),
    "INVALID_PRIOR",
    "constraints",
  );
  expectError(
    () => samplePrior({ ...prior, iota: constraint(0, 1) }, 5, { seed: 1 }),
    "INVALID_PRIOR",
    "iota",
  );
});

it("samples the sky about the detectors' baseline", () => {
  const [h1, l1] = ["H1", "L1"].map((name) => Detector.preset(name));
  const options = { seed: 5, detectors: [h1, l1], triggerTime: TRIGGER };
  const whole = samplePrior({ zenith: sine(), azimuth: uniform(0, 2 * Math.PI) }, 3000, options);
  expect(ksStatistic(whole.dec, (value) => cosine().cdf(value))).toBeLessThan(1.95);
  const { ra, dec, zenith } = samplePrior(
    { zenith: 1, azimuth: uniform(0, 2 * Math.PI) },
    1,
    options,
  );
  const sky = { ra: ra[0], dec: dec[0], gps: TRIGGER };
  expectWithin(zenith[0], 1, 1e-12);
  expectWithin(
    l1.delayFromGeocenter(sky) - h1.delayFromGeocenter(sky),
    0.010012846 * Math.cos(1),
    1e-8,
  );
  expectError(() => samplePrior({ zenith: sine(), ra: 0 }, 1, options), "INVALID_PRIOR", "frames");
});

it("refuses what cannot be normalised", () => {
  for (const make of [
    () => uniform(2, 1),
    () => powerLaw(-1, 0, 1),
    () => sine(0, 4),
    () => truncatedNormal(0, 0, -1, 1),
    () => truncatedNormal(0, 1, 50, 60),
    () => alignedSpin(2),
    () => constraint(1, 1),
  ]) {
    expectError(make, "INVALID_PRIOR");
  }
  expectError(() => uniform(0, Infinity), "INVALID_ARGUMENT", "max");
  expect(uniform(0, 1, { periodic: true }).periodic).toBe(true);
});
