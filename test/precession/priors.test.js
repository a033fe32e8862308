import { readFileSync } from "node:fs";
import * as cw from "chirpwave";
import { analysisPrior } from "chirpwave/analysis";
import { describe, expect, it } from "vitest";
import { expectError, expectWithin } from "../expectations.js";
import { CARTESIAN } from "./sources.js";

const bilby = JSON.parse(readFileSync(new URL("../fixtures/priors.json", import.meta.url)));
const MAKERS = { ...cw };
const TURN = cw.uniform(0, 2 * Math.PI);
const priorOf = (prior, model = "IMRPhenomXPHM") => analysisPrior({ model, prior });

// bilby interpolates two of these among 1,000 points, which is coarse for the nearest distances.
it.each(bilby.cases)("$name of $arguments has bilby's quantiles and densities", (theirs) => {
  const prior = MAKERS[theirs.name](...theirs.arguments);
  const tolerance = theirs.name === "uniformInComponentsChirpMass" ? 1e-12 : 2e-4;
  theirs.values.forEach((value, index) => {
    if (theirs.exactShares) expectWithin(prior.cdf(value) / theirs.exactShares[index], 1, 1e-6);
    if (theirs.exactShares && index === 0) return;
    expectWithin(prior.quantile(bilby.shares[index]) / value, 1, tolerance);
    expectWithin(prior.density(value) / theirs.densities[index], 1, tolerance);
    expectWithin(prior.cdf(prior.quantile(bilby.shares[index])), bilby.shares[index], 1e-10);
  });
});

it("is flat in m_1 and m_2", () => {
  const { M_c, q } = priorOf({});
  // The Jacobian from the components to the chirp mass and the ratio is M_c / m_1^2.
  const density = (m_1, m_2) => {
    const own = cw.convertMasses({ m_1, m_2 });
    return (M_c.density(own.M_c) * q.density(own.q) * own.M_c) / m_1 ** 2;
  };
  expectWithin(density(30, 25) / density(90, 7), 1, 1e-12);
});

describe("the default prior", () => {
  const SHARED = {
    M_c: cw.uniformInComponentsChirpMass(4, 200),
    q: cw.uniformInComponentsMassRatio(0.05, 1),
    d_L: cw.uniformSourceFrame(10, 20_000),
    phase_c: TURN,
    ra: TURN,
    dec: cw.cosine(),
    psi: cw.uniform(0, Math.PI),
    t_c: cw.uniform(-0.15, 0.15),
  };

  it.each(["IMRPhenomXP", "imrphenomxphm", "IMRPhenomPv2"])(
    "of %s has isotropic spins as angles",
    (model) => {
      const [size, polar] = [cw.uniform(0, 0.99), cw.sine()];
      const spins = { a_1: size, a_2: size, tilt_1: polar, tilt_2: polar, phi_12: TURN };
      expect(priorOf({}, model)).toEqual({ ...SHARED, ...spins, phi_jl: TURN, theta_jn: polar });
    },
  );

  it("of IMRPhenomXHM has their aligned components", () => {
    const spins = { s1_z: cw.alignedSpin(0.99), s2_z: cw.alignedSpin(0.99) };
    expect(priorOf({}, "IMRPhenomXHM")).toEqual({ ...SHARED, ...spins, iota: cw.sine() });
  });

  it.each(["IMRPhenomD", "IMRPhenomXAS", "IMRPhenomT", "IMRPhenomTHM"])(
    "of %s is as it was released",
    (model) => {
      expect(priorOf({}, model)).toMatchObject({
        M_c: cw.uniform(4, 200),
        q: cw.uniform(0.1, 1),
        s1_z: cw.uniform(-0.98, 0.98),
        d_L: cw.powerLaw(2, 10, 20_000),
      });
    },
  );

  it("with tides has small spins, and the masses and distances of neutron stars", () => {
    const stars = {
      ...SHARED,
      M_c: cw.uniformInComponentsChirpMass(1, 2),
      d_L: cw.uniformSourceFrame(1, 1000),
      lambda_2: cw.uniform(0, 5000),
    };
    expect(priorOf({}, "IMRPhenomXAS_NRTidalv3")).toMatchObject({
      ...stars,
      s1_z: cw.alignedSpin(0.05),
    });
    expect(priorOf({}, "IMRPhenomXP_NRTidalv3")).toMatchObject({
      ...stars,
      a_2: cw.uniform(0, 0.05),
    });
    for (const model of ["TaylorF2", "IMRPhenomD_NRTidalv2"])
      expect(priorOf({}, model)).toMatchObject({
        q: cw.uniform(0.5, 1),
        s1_z: cw.uniform(-0.05, 0.05),
      });
  });

  it("keeps its shapes over other ranges", () => {
    const ranges = { M_c: [20, 40], q: [0.2, 0.9], d_L: [0, 900], theta_jn: [0, 1], a_1: [0, 0.5] };
    expect(priorOf(ranges)).toMatchObject({
      M_c: cw.uniformInComponentsChirpMass(20, 40),
      q: cw.uniformInComponentsMassRatio(0.2, 0.9),
      d_L: cw.uniformSourceFrame(0, 900),
      theta_jn: cw.sine(0, 1),
      a_1: cw.uniform(0, 0.5),
    });
    expect(priorOf({ s1_z: [-0.5, 0.5], s2_z: [0, 0.5] }, "IMRPhenomXHM")).toMatchObject({
      s1_z: cw.alignedSpin(0.5),
      s2_z: cw.uniform(0, 0.5),
    });
  });

  it("takes a constraint on chi_p, which is the derived one, whichever body is heavier", () => {
    const prior = priorOf({ m_1: [10, 60], m_2: [10, 60], chi_p: [0.2, 0.3] });
    const { chi_p } = cw.deriveParameters(cw.samplePrior(prior, 2000, { seed: 1 }));
    expectWithin(Math.min(...chi_p), 0.201, 0.001);
    expectWithin(Math.max(...chi_p), 0.299, 0.001);
    expectError(() => priorOf({ chi_p: [0, 1] }, "IMRPhenomXHM"), "INVALID_ARGUMENT", /chi_p/);
  });

  it("has Cartesian spins if all are given, and refuses a mixture", () => {
    const { iota, ...components } = CARTESIAN;
    expect(priorOf(CARTESIAN)).toEqual({ ...SHARED, ...CARTESIAN });
    expect(priorOf(components).iota).toEqual(cw.sine());
    for (const changes of [{ s1_z: [0, 1] }, { iota }, { ...CARTESIAN, a_1: [0, 1] }])
      expectError(() => priorOf(changes), "INVALID_ARGUMENT", /has the spins as/);
  });
});

it.each(["Planck15", "Planck15_LAL", { H0: 73, Om0: 0.25 }])(
  "tells bilby of the cosmology %j",
  (cosmology) => {
    const prior = { d_L: cw.uniformSourceFrame(10, 900, { cosmology }) };
    const samples = cw.samplePrior(prior, 5, { seed: 1 });
    const { priors } = JSON.parse(
      Buffer.concat([...cw.encodePosterior({ samples, prior }, "bilby")]),
    );
    expect(priors.luminosity_distance).toMatchObject({
      __name__: "UniformSourceFrame",
      kwargs: { minimum: 10, maximum: 900, cosmology },
    });
  },
);
