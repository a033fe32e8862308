import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { alignedSpin, Data, Detector, deriveParameters } from "chirpwave";
import {
  analysisDuration,
  analysisPrior,
  analysisViews,
  fit,
  prepareAnalysis,
  readEvent,
  resultFiles,
  sample,
  simulatedEvent,
} from "chirpwave/analysis";
import { describe, expect, it } from "vitest";
import { expectWithin } from "../expectations.js";
import { chirpwave, ROOT } from "../processes.js";
import { dataFile, describeShared } from "../shared.js";

const QUICK = { prior: { M_c: [20, 40] } };

it("gives the command line's result, as data that JSON and postMessage carry whole", async () => {
  const result = await fit(prepareAnalysis(simulatedEvent(), QUICK), { seed: 3 });
  const { stdout } = await chirpwave("fit", "--prior", "M_c=20:40", "--seed", 3, "--json");
  expect(result).toStrictEqual(JSON.parse(stdout));
  expect(structuredClone(result)).toStrictEqual(result);
});

it("reads dropped files, whose names give their detectors, and shows them before any fit", async () => {
  const { detectors, gps } = simulatedEvent();
  const strain = [];
  for (const { name, data } of detectors) {
    const { td, deltaT, startTime } = data;
    const bytes = await new Data({ td, deltaT, startTime }).toBytes("npz");
    strain.push({ source: new File([bytes], `event_${name}.npz`) });
  }
  const event = await readEvent({ strain, gps }, QUICK);
  expect(event.detectors[1].data.td).toEqual(detectors[1].data.td);
  const views = analysisViews(prepareAnalysis(event, QUICK));
  expect(views.map(({ name, template }) => [name, template])).toEqual([
    ["H1", undefined],
    ["L1", undefined],
  ]);
  expect(Math.abs(views[0].scan.peak.time - gps)).toBeLessThan(0.1);
});

describe.each(["IMRPhenomD", "IMRPhenomTHM"])(
  "if all samples are one, %s's credible band",
  (model) => {
    function expectClosed(event, parameters) {
      const analysis = prepareAnalysis(event, { ...QUICK, model });
      const row = { ...deriveParameters(parameters), logLikelihood: 0 };
      const samples = Object.fromEntries(
        Object.entries(row).map(([name, own]) => [name, Float64Array.of(own, own)]),
      );
      const result = { analysis: { fMin: 20 }, summary: {}, samples };
      for (const { band, template } of analysisViews(analysis, result)) {
        const peak = Math.max(...band.upper.td);
        expect(peak).toBeGreaterThan(1);
        band.lower.times.forEach((time, at) => {
          const index = Math.round((time - template.startTime) / template.deltaT);
          expectWithin(band.lower.td[at], template.td[index], 0.01 * peak);
        });
      }
    }

    it("closes on the template in simulated noise", () => {
      const event = simulatedEvent();
      expectClosed(event, event.simulated);
    });

    describeShared("in real noise, whose lines ring through the whole segment", () => {
      it("closes on the template too", async () => {
        const strain = ["H-H1", "L-L1"].map((site) => ({
          source: dataFile(`strain/${site}_LOSC_4_V2-1126259446-32.hdf5`),
        }));
        const event = await readEvent({ strain, gps: 1126259462.4 }, QUICK);
        expectClosed(event, { ...simulatedEvent().simulated, d_L: 400 });
      });
    });
  },
);

it("samples with the sky and the spins fixed, as data that postMessage carries, and still has a report", async () => {
  const fixed = { ra: 1.7, dec: -1.25, s1_z: 0, s2_z: 0 };
  const analysis = prepareAnalysis(simulatedEvent(), { prior: { ...QUICK.prior, ...fixed } });
  const result = await sample(analysis, { effectiveSamples: 200 });
  expect(structuredClone(result)).toStrictEqual(result);
  expect([result.skyArea, result.sampler]).toEqual([0, { effectiveSamples: 200 }]);
  const page = new TextDecoder().decode((await resultFiles(analysis, result)).get("report.html"));
  expect(page).toMatch(/^(?![\s\S]*[ "M]NaN)[\s\S]*simulated values are marked/);
});

it("raises fMin before it samples, if no signal of the prior fits into the segment", async () => {
  const prior = { M_c: [4, 4.1], q: 1, s1_z: 0, s2_z: 0 };
  const result = await sample(prepareAnalysis(simulatedEvent(), { prior, duration: 8 }), {
    effectiveSamples: 50,
  });
  expect(result.analysis.fMin).toBeGreaterThan(25);
  expect(result.warnings.map(({ code }) => code)).not.toContain("SIGNAL_LONGER_THAN_DATA");
});

it("changes the prior by range, value and shape, and the duration with it", () => {
  const s1_z = alignedSpin(0.8);
  const prior = analysisPrior({ prior: { d_L: [100, 900], s1_z, s2_z: 0, M: [20, 90] } });
  expect(prior).toMatchObject({ d_L: { form: { alpha: 2 }, max: 900 }, s1_z, s2_z: 0 });
  expect({ ...prior.M }).toEqual({ min: 20, max: 90 });
  expect([analysisDuration(), analysisDuration(QUICK)]).toEqual([32, 8]);
});

it.each([
  [() => analysisPrior({ fmin: 20 }), /no option "fmin"/],
  [() => analysisPrior({ fMin: 50, fMax: 40 }), /above fMin/],
  [() => analysisPrior({ prior: { M_c: "10:80" } }), /two finite bounds/],
  [() => analysisPrior({ prior: { M: alignedSpin() } }), /follows from other/],
  [() => prepareAnalysis({ detectors: [Detector.preset("H1")], gps: 1 }), /data of H1/],
  [() => fit(simulatedEvent()), /prepareAnalysis/],
  [() => readEvent({ strain: ["H1.hdf5"], gps: 1 }), /strain file/],
  [() => readEvent({ gps: 1 }), /without strain/],
])("refuses bad input, with a remedy: %#", async (call, words) => {
  await expect(async () => call()).rejects.toThrow(words);
});

it("names no flag and imports nothing of Node's", () => {
  const folder = join(ROOT, "dist/analysis");
  for (const name of readdirSync(folder).filter((own) => own.endsWith(".js"))) {
    const code = readFileSync(join(folder, name), "utf8").replace(/\/\*\*.*?\*\//gs, "");
    expect(code, name).not.toMatch(/"node:|\bBuffer\b|\bprocess\.| --(gps|psd|prior|f-m|duration)/);
  }
});
