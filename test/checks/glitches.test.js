/** Glitches are found and removed, and mergers are not. */

import {
  Data,
  Detector,
  gate,
  IMRPhenomD,
  PowerSpectrum,
  readPosterior,
  summarizeSamples,
} from "chirpwave";
import {
  analysisViews,
  describeResult,
  fit,
  prepareAnalysis,
  readEvent,
  resultFiles,
} from "chirpwave/analysis";
import { describe, expect, it } from "vitest";
import { expectError, expectWithin } from "../expectations.js";
import { chirpwave } from "../processes.js";
import { dataFile, describeShared } from "../shared.js";
import {
  codesOf,
  estimated,
  eventWith,
  fitOf,
  GPS,
  inDetector,
  mapped,
  messagesOf,
  PRIOR,
  sampleOf,
  withGlitch,
} from "./events.js";

const glitchIn = (name, ...glitches) =>
  inDetector(name, (data) => glitches.reduce(withGlitch, data));

describe("a loud glitch", () => {
  it.each([
    ["a blip during the inspiral", { offset: -0.5, snr: 40, q: 3 }],
    ["a very loud one", { offset: -1, snr: 3000, frequency: 60 }],
    ["one just past the limit of 0.3 s", { offset: -0.35, snr: 30, frequency: 150 }],
    ["one after the merger", { offset: 0.5, snr: 20, frequency: 300, q: 12 }],
    ["one in the window's last taper", { offset: 1.85, snr: 3000 }],
    ["one in its first taper", { offset: -5.9, snr: 3000, q: 3 }],
    ["a long, low one", { offset: -3, snr: 50, frequency: 30, q: 30 }],
  ])("is named and removed, and leaves the clean result: %s", async (_, glitch) => {
    const [result, clean] = [
      await fitOf(eventWith({ change: glitchIn("L1", glitch) })),
      await fitOf(eventWith()),
    ];
    expect(codesOf(result).filter((code) => code !== "SIGNAL_IN_GATE")).toEqual(["GLITCH_REMOVED"]);
    const [, time] = /^L1 has a glitch of SNR \d+ near \d+ Hz at GPS ([\d.]+),/.exec(
      messagesOf(result, "GLITCH_REMOVED"),
    );
    expectWithin(Number(time), GPS + glitch.offset, 0.1);
    expect(result.analysis.removed).toMatchObject([{ detector: "L1", cause: "glitch" }]);
    expectWithin(result.parameters.M_c, clean.parameters.M_c, 0.5);
    expectWithin(result.networkSnr, clean.networkSnr, 1);
    expect(result.checks.L1.loudestTransient ?? 0).toBeLessThan(7);
  });

  it("may be a single wild sample, a step, or one of several", async () => {
    const spike = (data) =>
      mapped(data, (value, time) =>
        Math.abs(time + 2) < 1e-5 ? 1e-18 : value + (time > -4 ? 1e-20 : 0),
      );
    const change = (data, name) =>
      name === "H1"
        ? spike(data)
        : withGlitch(withGlitch(data, { offset: -3, snr: 25 }), { offset: -1.2, snr: 200 });
    const result = await fitOf(eventWith({ duration: 32, psd: estimated, change }));
    const middles = result.analysis.removed.map(({ detector, start, end }) => [
      detector,
      Math.round((start + end) / 2 - GPS),
    ]);
    expect(middles).toEqual([
      ["H1", -4],
      ["H1", -2],
      ["L1", -3],
      ["L1", -1],
    ]);
    expectWithin(result.parameters.M_c, 25, 1);
  });

  it("leaves a likelihood that does not depend on it", async () => {
    const settings = { gate: { L1: { start: GPS - 1.2, end: GPS - 0.8 } } };
    const [loud, clean] = [
      await fitOf(eventWith({ change: glitchIn("L1", { offset: -1, snr: 500 }) }), settings),
      await fitOf(eventWith(), settings),
    ];
    expect(loud.analysis.removed).toEqual([{ detector: "L1", cause: "gate", ...settings.gate.L1 }]);
    expectWithin(loud.logLikelihood, clean.logLikelihood, 0.01);
  });

  it("is missed by the PSD, also outside the segment", () => {
    const glitches = [-27, -23, -19, -15, -11].map((offset) => ({ offset, snr: 300, q: 3 }));
    const levelOf = (change, defaults) => {
      const event = eventWith({ duration: 48, names: ["L1"], psd: estimated, change });
      const { psd } = prepareAnalysis(event, { prior: PRIOR, defaults }).likelihoodOptions
        .detectors[0];
      return psd.frequencySlice(70, 130).values.reduce((a, b) => a + b);
    };
    expectWithin(levelOf(glitchIn("L1", ...glitches)) / levelOf(), 1, 0.12);
    expect(levelOf(glitchIn("L1", ...glitches), "0.1.0") / levelOf()).toBeGreaterThan(1.5);
  });

  it("is named and kept if nothing is to be removed", async () => {
    const event = eventWith({ change: glitchIn("L1", { offset: -2, snr: 40 }) });
    const analysis = prepareAnalysis(event, { prior: PRIOR, gate: false });
    expect(analysis.likelihoodOptions.detectors[1].data.td).toEqual(event.detectors[1].data.td);
    const result = await fit(analysis);
    expect([codesOf(result), result.analysis.removed]).toEqual([["GLITCH_IN_DATA"], []]);
    expect(result.warnings[0].message).toMatch(
      /^L1 .* GPS 1187008880\.0.* the gate L1=1187008879\.\d+:1187008880\.\d+/,
    );
  });

  it.each([
    [0, 30],
    [-0.15, 25],
    [0.25, 100],
  ])("is named and not removed %s s from the merger", async (offset, snr) => {
    const result = await fitOf(
      eventWith({ change: glitchIn("L1", { offset, snr, frequency: 200 }) }),
    );
    expect(result.analysis.removed).toEqual([]);
    expect(messagesOf(result, "GLITCH_AT_MERGER") || messagesOf(result, "POOR_FIT")).toMatch(/L1/);
  });

  it.each([1.5, 1.7, 1.9, -13.8])(
    "is no merger at %s s, in the taper of a long segment",
    (offset) => {
      const change = glitchIn("L1", { offset, snr: 1000, frequency: 60, q: 3 });
      const analysis = prepareAnalysis(eventWith({ duration: 16, change }), {
        prior: PRIOR,
        duration: 16,
      });
      expect(codesOf(analysis)).toEqual(["GLITCH_REMOVED"]);
    },
  );

  it.each([0.2, -0.1])(
    "is named at %s s though it drives the fit to the prior's edge, and no gate is advised",
    async (offset) => {
      const result = await fitOf(
        eventWith({ change: glitchIn("L1", { offset, snr: 200, q: 3.5 }) }),
      );
      expect(new Set(codesOf(result))).toEqual(new Set(["ON_PRIOR_EDGE", "GLITCH_AT_MERGER"]));
      expect(messagesOf(result, "GLITCH_AT_MERGER")).toMatch(/^L1 has a glitch/);
    },
  );

  it("is marked on the Q-scan, and shown as it was recorded", async () => {
    const analysis = prepareAnalysis(
      eventWith({ change: glitchIn("L1", { offset: -2, snr: 40 }) }),
      { prior: PRIOR },
    );
    const result = await fit(analysis);
    const [hanford, livingston] = analysisViews(analysis, result);
    expect([hanford.removed, hanford.removedScans, livingston.removed]).toEqual([
      [],
      [],
      result.analysis.removed,
    ]);
    expectWithin(livingston.removedScans[0].peak.time, GPS - 2, 0.02);
    const page = new TextDecoder().decode((await resultFiles(analysis, result)).get("report.html"));
    expect(page).toMatch(/<h2>Checks<\/h2>[\s\S]*Removed: GPS 1187008879.9[\s\S]*L1, as recorded/);
    expect(page).toMatch(/>removed<\/text>/);
  });
});

describe("a merger", () => {
  it.each([
    ["of SNR 1,000", { source: { d_L: 30 } }, {}],
    ["of SNR 1,000 in one detector", { source: { d_L: 20 }, names: ["H1"] }, {}],
    [
      "of SNR 1,000, with the PSD estimated",
      { source: { d_L: 30 }, duration: 64, psd: estimated },
      {},
    ],
    [
      "of light black holes and SNR 1,000",
      { source: { M_c: 8, d_L: 12 }, duration: 16, names: ["L1"] },
      { prior: { M_c: [7.5, 9] } },
    ],
    [
      "of heavy ones, 0.1 s from its time",
      { source: { M_c: 120, d_L: 200, t_c: -0.1 }, names: ["L1"] },
      { prior: { M_c: [80, 200] } },
    ],
    [
      "of neutron stars and SNR 300",
      { source: { M_c: 1.2, s1_z: 0, d_L: 8 }, duration: 32, names: ["L1"] },
      { duration: 32, prior: { M_c: [1.19, 1.21] } },
    ],
  ])("is never taken for a glitch: %s", (_, options, settings) => {
    const analysis = prepareAnalysis(eventWith(options), { prior: PRIOR, ...settings });
    expect([analysis.removed, codesOf(analysis)]).toEqual([[], []]);
  });

  it.each([[["H1", "L1"]], [["L1"]]])(
    "at another time is named and not removed, in %s",
    (names) => {
      const event = {
        ...eventWith({ names, duration: 16, source: { d_L: 400, t_c: -1.5 } }),
        gps: GPS,
      };
      const analysis = prepareAnalysis(event, { prior: PRIOR });
      expect([analysis.removed, codesOf(analysis)]).toEqual([[], ["POSSIBLE_MERGER"]]);
      expect(analysis.warnings[0].message).toMatch(/GPS 1187008880\.[45]/);
    },
  );

  it("that the prior cannot hold is no glitch either", async () => {
    const result = await fitOf(eventWith({ source: { d_L: 400 } }), {
      prior: { M_c: [5, 6] },
      duration: 8,
      fMin: 40,
    });
    expect(messagesOf(result, "POOR_FIT")).toMatch(/in H1 and \d+ in L1/);
  });
});

describe("a gate", () => {
  it("states the share of a long signal that it takes, which is the bias in distance", async () => {
    const source = { M_c: 8, d_L: 300 };
    const fixed = {
      q: 0.7,
      s1_z: 0.1,
      s2_z: 0,
      iota: 0.3,
      ra: 1.7,
      dec: -1.1,
      psi: 0.5,
      M_c: [7.9, 8.1],
    };
    const event = eventWith({
      source,
      duration: 16,
      names: ["L1"],
      hasNoise: false,
      waveform: new IMRPhenomD(),
    });
    const result = await fitOf(event, {
      prior: fixed,
      gate: { L1: { start: GPS - 1, end: GPS - 0.5 } },
    });
    const { removedShare } = result.checks.L1;
    expect(removedShare).toBeGreaterThan(0.05);
    expectWithin(result.parameters.d_L * (1 - removedShare), 300, 1);
    expect(messagesOf(result, "SIGNAL_IN_GATE")).toMatch(/% of the signal's squared SNR in L1/);
    const bias = `seem up to ${Math.round(100 * (result.parameters.d_L / 300 - 1))}% too distant`;
    expect(messagesOf(result, "SIGNAL_IN_GATE")).toContain(bias);
    expect(describeResult(result).checks[0]).toContain(bias);
  });

  it("fills a gap of NaN", async () => {
    const change = inDetector("L1", (data) =>
      mapped(data, (value, time) => (Math.abs(time + 3) < 0.1 ? Number.NaN : value)),
    );
    const result = await fitOf(eventWith({ change }), {
      gate: { L1: [{ start: GPS - 3.2, end: GPS - 2.8 }] },
    });
    expect([codesOf(result), result.significant]).toEqual([[], true]);
  });

  it("over the merger leaves its detector out", async () => {
    const result = await sampleOf(eventWith(), {
      gate: { H1: { start: GPS - 0.1, end: GPS + 0.1 } },
    });
    expect([codesOf(result), result.analysis.detectors]).toEqual([["DETECTOR_LEFT_OUT"], ["L1"]]);
  });

  it.each([
    [{ V1: { start: GPS - 2, end: GPS - 1 } }, "INVALID_ARGUMENT", /V1.*no strain/],
    [{ L1: { start: -2, end: -1 } }, "OUT_OF_RANGE", /outside.*GPS times/],
    [{ L1: { start: GPS - 1, end: GPS - 2 } }, "INVALID_ARGUMENT", /start first/],
    [{ L1: [GPS - 2, GPS - 1] }, "INVALID_ARGUMENT", /gate of L1/],
    ["L1", "INVALID_ARGUMENT", /gate/],
  ])("is refused as %j", (given, code, words) => {
    expectError(() => prepareAnalysis(eventWith(), { gate: given }), code, words);
  });
});

describeShared("a line that leaks through a quick window", () => {
  it("is no glitch", async () => {
    const data = await Data.fromFile(dataFile("strain/L-L1_LOSC_4_V2-1126259446-32.hdf5"));
    const psd = await PowerSpectrum.fromFile(dataFile("noise/GWTC1_GW150914_PSDs.dat"), {
      column: 2,
    });
    const event = { detectors: [Detector.preset("L1", { data, psd })], gps: 1126259462.4 };
    const analysis = prepareAnalysis(event, { prior: { M_c: [28, 33] }, duration: 2 });
    expect([analysis.removed, codesOf(analysis)]).toEqual([[], []]);
  });
});

describeShared("GW170817", () => {
  const files = ["H-H1", "L-L1", "V-V1"].map((site) =>
    dataFile(`strain/${site}_GWOSC_4KHZ_R1-1187008867-32.hdf5`),
  );
  const gps = 1187008882.4;
  const TIDAL = ["--model", "IMRPhenomD_NRTidalv2", "--prior", "M_c=1.18:1.22"];
  const run = async (...more) => {
    const { code, stdout, stderr } = await chirpwave(
      "sample",
      ...files,
      "--gps",
      gps,
      "--json",
      ...more,
    );
    expect(code, stderr).toBe(0);
    return { ...JSON.parse(stdout), stderr };
  };

  it("has its glitch named and removed, and then agrees with the catalogue", async () => {
    const { summary, stderr } = await run(...TIDAL);
    expect(stderr).toMatch(/warning: L1 has a glitch .* at GPS 1187008881\.[34].*--no-gate/);
    const { samples } = await readPosterior(dataFile("posteriors/GW170817_GWTC-1.hdf5"), {
      dataset: "IMRPhenomPv2NRT_lowSpin_posterior",
    });
    const published = summarizeSamples(samples);
    for (const name of ["M_c", "d_L"]) {
      expect(summary[name].lower).toBeLessThan(published[name].upper);
      expect(summary[name].upper).toBeGreaterThan(published[name].lower);
    }
    expectWithin(summary.M_c.median, 1.198, 1e-3);
  }, 400_000);

  it("is not said to be a black hole by the default search", async () => {
    const result = await run();
    expect(result.summary.logLikelihood.upper).toBeLessThan(50);
    expect(result.stderr).toMatch(/L1 has a glitch[\s\S]*/);
    expect(result.stderr).toMatch(/Neutron stars were not searched for/);
  }, 400_000);

  it("is not called significant for what Virgo alone sees", async () => {
    const settings = { prior: { M_c: [100, 200] } };
    const event = await readEvent({ strain: files.map((source) => ({ source })), gps }, settings);
    const result = await fit(prepareAnalysis(event, settings));
    expect(messagesOf(result, "SEEN_IN_ONE_DETECTOR")).toMatch(/^Only V1 .* L1 is \d+ times/);
    expect(describeResult(result).findings[1]).toMatch(/^Doubtful/);
  });

  it("is analysed after a gate of our own, with a PSD that misses it", async () => {
    const settings = { model: "IMRPhenomD_NRTidalv2", prior: { M_c: [1.19, 1.21] } };
    const event = await readEvent(
      { strain: files.slice(0, 2).map((source) => ({ source })), gps },
      settings,
    );
    const [hanford, livingston] = event.detectors;
    const gated = livingston.with({
      data: gate(livingston.data, { start: 1187008881.28, end: 1187008881.48 }),
    });
    const result = await fit(prepareAnalysis({ ...event, detectors: [hanford, gated] }, settings));
    expect(messagesOf(result, "ZEROED_DATA")).toMatch(/^L1's/);
    expectWithin(result.parameters.M_c, 1.1976, 1e-3);
    expect(result.detectorSnr.L1).toBeGreaterThan(20);
    expect(describeResult(result).checks[1]).toMatch(
      /Removed: GPS 1187008881\.0\d to 1187008881\.7\d \(zeros\)/,
    );
  });
});
