import { readFileSync } from "node:fs";
import * as cw from "chirpwave";
import * as analysis from "chirpwave/analysis";
import { plotCorner, plotSpins } from "chirpwave/plot";
import { beforeAll, describe, expect, it } from "vitest";
import { Campaign } from "../campaign/campaigns.js";
import { expectError, expectWithin, relativeError } from "../expectations.js";
import { ANGLES, CARTESIAN, SEEN, SKY } from "./sources.js";

const GPS = 1126259462;
const BAND = { duration: 2, fMin: 30, fMax: 200 };
const rowOf = (samples, row) =>
  Object.fromEntries(Object.entries(samples).map(([name, column]) => [name, column[row]]));

/** The lighter body is the first, and little else is free. */
function analysisOf(model, spins) {
  const simulated = { m_1: 18, m_2: 45, ...spins, ...SEEN, ...SKY };
  const psd = cw.PowerSpectrum.advancedLigo();
  const injection = {
    waveform: new cw.waveformModels[model](),
    parameters: simulated,
    triggerTime: GPS,
  };
  const detectors = ["H1", "L1"].map((name) => {
    const noise = { duration: 4, samplingFrequency: 1024, startTime: GPS - 3, seed: 5, name };
    return cw.Detector.preset(name, { data: psd.simulateData(noise), psd }).inject(injection);
  });
  const d_L = cw.uniformSourceFrame(300, 3000, { cosmology: "Planck15_LAL" });
  const free = {
    m_1: [16, 20],
    d_L,
    ...("a_1" in spins && { a_2: [0, 0.9] }),
    ...("s1_x" in spins && { s2_x: [-0.6, 0.6] }),
  };
  const settings = { model, ...BAND, prior: { ...simulated, ...free } };
  return analysis.prepareAnalysis({ detectors, gps: GPS, simulated }, settings);
}

describe.each([
  ["IMRPhenomXHM", { s1_z: 0.3, s2_z: -0.4, iota: 1.1 }],
  ["IMRPhenomPv2", ANGLES],
  ["IMRPhenomXPHM", ANGLES],
  ["IMRPhenomXPHM", CARTESIAN],
])("a result of %s with %j", (model, spins) => {
  let [prepared, result, files] = [];
  const text = (name) => new TextDecoder().decode(files.get(name));
  beforeAll(async () => {
    prepared = analysisOf(model, spins);
    result = await analysis.sample(prepared, { effectiveSamples: 200 });
    files = await analysis.resultFiles(prepared, result);
  });

  it("has the heavier body first, and the same signals, also when read back", async () => {
    const likelihood = new cw.TransientLikelihoodFD(prepared.likelihoodOptions);
    const { samples } = await cw.readPosterior(files.get("result.json"));
    const { parameters, logLikelihood } = await analysis.fit(prepared);
    for (const row of [
      rowOf(result.samples, 0),
      rowOf(samples, 1),
      { ...parameters, logLikelihood },
    ]) {
      expect(row.m_1).toBe(45);
      expectWithin(likelihood.evaluate(row), row.logLikelihood, 1e-6);
    }
    const { waveform } = prepared.likelihoodOptions;
    const strains = [result.simulated, prepared.event.simulated].map((own) =>
      waveform.evaluate([40, 90], own),
    );
    expect(result.simulated.m_1).toBe(45);
    expect(relativeError(...strains)).toBeLessThan(1e-8);
  });

  it("has each detector's SNR, and its prior", () => {
    const { H1, L1 } = result.detectorSnr;
    expectWithin(Math.hypot(H1, L1), Math.sqrt(2 * Math.max(...result.samples.logLikelihood)), 0.3);
    expect(analysis.describeResult(result).findings.join()).toContain(`H1 ${H1.toFixed(1)}`);
    expect(JSON.parse(text("result.json")).analysis.prior.d_L.form.cosmology.H0).toBe(67.9);
    expect(text("report.html")).toContain("sourceFrame H0 67.9 Om0 0.3065");
  });

  it.runIf(model !== "IMRPhenomXHM")("has both forms of the spins", () => {
    const names = analysis.describeResult(result).table.map(([, name]) => name);
    expect(names).toEqual(expect.arrayContaining(["chi_p", "a_1", "a_2", "theta_jn"]));
    const { posterior, injection_parameters: truth } = JSON.parse(text("bilby_result.json"));
    expect(posterior.content.theta_jn).toEqual([...result.samples.theta_jn]);
    expect(posterior.content.spin_2x).toEqual([...result.samples.s2_x]);
    expect(truth).toMatchObject({
      theta_jn: result.simulated.theta_jn,
      iota: result.simulated.iota,
    });
    expect(text("report.html")).toContain("<h2>Spins</h2>");
  });
});

it("injects a campaign's rows in the form of the spins that they have", async () => {
  const columns = Object.entries({ M_c: 30, q: 0.5, ...CARTESIAN });
  const table = `${columns.map(([name]) => name)}\n${columns.map(([, value]) => value)}\n`;
  const fixed = Object.entries({ ...ANGLES, ...SKY, q: 0.5 }).map((pair) => pair.join(" = "));
  const toml = `command = "sample"\nmodel = "IMRPhenomXPHM"\nout = "out"\ntable = "table.csv"
effective-samples = 200\nduration = 2\nf-min = 30\nf-max = 200
prior = { M_c = [28, 32], d_L = [900, 2000], ${fixed.slice(1).join(", ")} }`;
  const campaign = new Campaign(toml, { "table.csv": table });
  await campaign.json("run", "--workers", 1);
  const [row] = await campaign.rows();
  expect(row.injected_s1_x).toBe(CARTESIAN.s1_x);
  expectWithin(row.injected_a_1, Math.hypot(0.4, 0.2, 0.1), 1e-15);
  expect(Object.keys(row)).toEqual(expect.arrayContaining(["level_a_1", "chi_p_upper", "s1_x"]));
  expect(readFileSync(campaign.path("out/pp.svg"), "utf8")).toContain("a_1");
});

describe("the plots", () => {
  const drawn = (prior) => cw.samplePrior(prior, 20_000, { seed: 2 });
  const ISOTROPIC = {
    a_1: cw.uniform(0, 1),
    a_2: cw.uniform(0, 1),
    tilt_1: cw.sine(),
    tilt_2: cw.sine(),
  };
  const cellsOf = (svg) =>
    [...svg.matchAll(/d="M([\d.]+) ([\d.]+)A[^"]*" fill-opacity="([\d.]+)"/g)].map((match) =>
      match.slice(1).map(Number),
    );

  it("shade the discs evenly for isotropic spins, and where a spin points otherwise", () => {
    const even = cellsOf(plotSpins(drawn(ISOTROPIC)));
    expect(even).toHaveLength(800);
    expect(Math.min(...even.map(([, , opacity]) => opacity))).toBeGreaterThan(0.65);
    const down = { ...ISOTROPIC, a_1: cw.uniform(0.8, 0.82), tilt_1: cw.uniform(2.33, 2.38) };
    const [x, y] = cellsOf(plotSpins(drawn(down))).find(([, , opacity]) => opacity === 1);
    // The disc of spin 1 has its centre at (238, 226), and a radius of 190.
    expectWithin(Math.hypot(x - (238 - 109), y - (226 + 109)), 0, 16);
    expectError(() => plotSpins({ a_1: [0.1] }), "INVALID_ARGUMENT", /a_2/);
  });

  it("draw a prior on the scale of the posterior", () => {
    const [samples, prior] = [1, 4].map((most) => drawn({ x: cw.uniform(0, most) }));
    const svg = plotCorner(samples, { prior });
    const middleOf = (pen) =>
      Number(svg.match(`d="M([^"]*)" fill="none" ${pen}`)[1].split(" ")[97]);
    const bottom = Number(svg.match(/V([\d.]+)H[\d.]+z" fill="#0072b2"/)[1]);
    const [ours, under] = ['stroke="#0072b2"', 'stroke="#222" stroke-opacity'].map(middleOf);
    expectWithin((bottom - under) / (bottom - ours), 0.25, 0.03);
  });
});
