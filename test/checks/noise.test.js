/** Data that do not follow their noise model: wrong PSDs, filters, zeros and leakage. */

import {
  bandpass,
  Data,
  Detector,
  gate,
  highpass,
  IMRPhenomD,
  lowpass,
  PowerSpectrum,
  TransientLikelihoodFD,
} from "chirpwave";
import { describeResult, prepareAnalysis } from "chirpwave/analysis";
import { describe, expect, it } from "vitest";
import { expectError, expectWithin } from "../expectations.js";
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
  SOURCE,
  sampleOf,
  scaled,
} from "./events.js";

const covers = ({ lower, upper }, value) => lower < value && value < upper;

describe("clean data", () => {
  it.each([
    ["a PSD that is given", {}],
    ["one that is estimated", { duration: 32, psd: estimated }],
    ["no noise", { hasNoise: false }],
    ["no noise and an SNR of 1,000", { hasNoise: false, source: { d_L: 30 } }],
  ])("get no warning and no change, with %s", async (_, options) => {
    const event = eventWith(options);
    const [now, before] = [undefined, "0.1.0"].map((defaults) =>
      prepareAnalysis(event, { prior: PRIOR, defaults }),
    );
    for (const [index, { data, psd }] of now.likelihoodOptions.detectors.entries()) {
      const { data: strain, psd: given } = event.detectors[index];
      const about = { segmentDuration: 4, overlap: 0.5, window: "hann", average: "median" };
      expect(data.td).toEqual(strain.crop(GPS - 6, GPS + 2).td);
      expect(psd.values).toEqual((given ?? strain.toPsd(about)).values);
    }
    expect(before.warnings).toEqual([]);
    const result = await fitOf(event);
    expect([codesOf(result), result.analysis.removed, result.analysis.fMin]).toEqual([[], [], 20]);
    expect(result.checks.H1.hasNoise).toBe(options.hasNoise ?? true);
  });

  it("may be a signal between zeros, as a time-domain model makes it", async () => {
    const change = (data) =>
      mapped(data, (value, time) => (time > -2.5 && time < 0.15 ? value : 0));
    const result = await fitOf(eventWith({ hasNoise: false, fMin: 19, change }));
    expect([codesOf(result), result.analysis.duration]).toEqual([[], 8]);
    expectWithin(result.parameters.M_c, 25, 0.1);
  });

  it.each([1, 2, 3])(
    "may be %d s without noise, with the merger in the middle",
    async (duration) => {
      const [psd, deltaT] = [PowerSpectrum.advancedLigo(), 1 / 4096];
      const startTime = GPS - duration / 2;
      const injection = { waveform: new IMRPhenomD(), parameters: SOURCE, triggerTime: GPS };
      const detectors = ["H1", "L1"].map((name) => {
        const data = new Data({ td: new Float64Array(duration / deltaT), deltaT, startTime });
        return Detector.preset(name, { data, psd }).inject(injection);
      });
      const result = await fitOf({ detectors, gps: GPS }, { duration, fMin: 35 });
      expect([result.checks.H1.hasNoise, result.analysis.removed]).toEqual([false, []]);
      expect(codesOf(result)).not.toContain("CONDITIONED_DATA");
    },
  );

  it("say in words what was measured", async () => {
    const result = await fitOf(eventWith());
    expectWithin(result.checks.L1.noiseLevel, 1, 0.05);
    expect(describeResult(result).checks[1]).toMatch(
      /^L1: .* (0\.9|1\.0)\d times the power of the PSD.*Nothing was removed/,
    );
  });
});

describe("a detector without data at the merger", () => {
  const source = { d_L: 1000 };
  it.each([
    ["all zeros", (data) => mapped(data, () => 0), true],
    ["gated over the merger", (data) => gate(data, { start: GPS - 0.2, end: GPS + 0.1 }), true],
    ["stuck at one value", (data) => mapped(data, () => 3e-21), true],
    [
      "off from a second before",
      (data) => mapped(data, (value, time) => (time < -1 ? value : 0)),
      true,
    ],
    [
      "gated, and then filtered",
      (data) => highpass(gate(data, { start: GPS - 0.3, end: GPS + 0.3 }), 8),
      true,
    ],
    ["all zeros beside a signal without noise", (data) => mapped(data, () => 0), false],
    [
      "gated in a signal without noise",
      (data) => gate(data, { start: GPS - 0.2, end: GPS + 0.1 }),
      false,
    ],
  ])("is named and left out: %s", (_, change, hasNoise) => {
    const event = eventWith({ source, hasNoise, change: inDetector("L1", change) });
    const analysis = prepareAnalysis(event, { prior: PRIOR });
    expect(messagesOf(analysis, "DETECTOR_LEFT_OUT")).toMatch(
      /^L1's strain .* GPS 11870088.* H1 alone/,
    );
    const kept = analysis.likelihoodOptions.detectors.map(({ name, data }) => [name, data.td]);
    expect(kept).toEqual([["H1", event.detectors[0].data.td]]);
  });

  it("leaves the posterior of the other alone", async () => {
    const change = inDetector("L1", (data) => mapped(data, () => 0));
    const result = await sampleOf(eventWith({ source, change }));
    const alone = await sampleOf(eventWith({ source, names: ["H1"] }));
    expect([codesOf(result), result.summary]).toEqual([["DETECTOR_LEFT_OUT"], alone.summary]);
  });

  it("is refused if it is the only one", () => {
    const change = (data) => gate(data, { start: GPS - 0.2, end: GPS + 0.1 });
    expectError(
      () => prepareAnalysis(eventWith({ names: ["L1"], change })),
      "INVALID_DATA",
      /L1.*zero.*merger/,
    );
  });
});

describe("zeros elsewhere", () => {
  it.each([
    ["a gate", (data) => gate(data, { start: GPS - 3.1, end: GPS - 2.9 })],
    [
      "a dropout without a taper",
      (data) => gate(data, { start: GPS - 3.02, end: GPS - 2.98 }, { taper: 0 }),
    ],
  ])("are inpainted, and the PSD misses them: %s", async (_, change) => {
    const options = { duration: 32, psd: estimated };
    const [result, clean] = [
      await fitOf(eventWith({ ...options, change: inDetector("L1", change) })),
      await fitOf(eventWith(options)),
    ];
    expect(codesOf(result)).toEqual(["ZEROED_DATA"]);
    expect(result.analysis.removed).toMatchObject([{ detector: "L1", cause: "zeros" }]);
    expectWithin(result.detectorSnr.L1, clean.detectorSnr.L1, 0.7);
    expectWithin(result.checks.L1.noiseLevel, 1, 0.1);
  });

  const zeroed = (start, end) =>
    inDetector("L1", (data) =>
      mapped(data, (value, time) => (time > start && time < end ? 0 : value)),
    );

  it.each([
    ["3 s of the inspiral", -4, -1, undefined],
    ["all until 3.5 s before", -Infinity, -3.5, estimated],
    ["all from 0.5 s after", 0.5, Infinity, undefined],
  ])("are inpainted if they are long, at no cost to the other: %s", async (_, start, end, psd) => {
    const options = { duration: 32, psd };
    const result = await fitOf(eventWith({ ...options, change: zeroed(start, end) }));
    const clean = await fitOf(eventWith(options));
    expect(messagesOf(result, "ZEROED_DATA")).toMatch(/^L1's strain is zero .* inpainted/);
    expect(result.analysis).toMatchObject({
      fMin: 20,
      startTime: clean.analysis.startTime,
      removed: [{ detector: "L1", cause: "zeros" }],
    });
    expectWithin(result.detectorSnr.H1, clean.detectorSnr.H1, 0.3);
    expectWithin(result.detectorSnr.L1, clean.detectorSnr.L1, 1);
  });

  it("leave their detector out if they are near the merger, and too long to inpaint", () => {
    const event = eventWith({ duration: 16, change: zeroed(-12, -1) });
    const analysis = prepareAnalysis(event, { prior: PRIOR, duration: 16 });
    expect(codesOf(analysis)).toEqual(["DETECTOR_LEFT_OUT"]);
    expect(analysis.warnings[0].message).toMatch(/^L1's strain is zero.* too long to inpaint/);
    expect(analysis.likelihoodOptions.detectors.map(({ data }) => data.td)).toEqual([
      event.detectors[0].data.td,
    ]);
  });

  it("shorten the segment if they are far from the merger", () => {
    const event = eventWith({ duration: 16, change: zeroed(-Infinity, -10) });
    const analysis = prepareAnalysis(event, { prior: PRIOR, duration: 16 });
    expect(analysis.likelihoodOptions.detectors[0].data.duration).toBe(12);
    expect(messagesOf(analysis, "SHORTENED_SEGMENT")).toMatch(/L1 .* zero outside GPS 1187008872 /);
  });

  it("are named if the segment is moved to avoid them, and keeps its length", () => {
    const event = { ...eventWith({ duration: 32, change: zeroed(-Infinity, -20) }), gps: GPS - 10 };
    const analysis = prepareAnalysis(event, { prior: PRIOR, duration: 16 });
    expect(messagesOf(analysis, "SHORTENED_SEGMENT")).toMatch(
      /16 s .* 10.0 s of them.* L1 .* zero/,
    );
  });
});

describe("filtered strain", () => {
  it.each([
    [
      "a high-pass at 35 Hz, and the PSD estimated",
      (data) => highpass(data, 35),
      estimated,
      [42, 60],
      [1024, 1024],
    ],
    [
      "a band-pass of 50 to 250 Hz, and the PSD given",
      (data) => bandpass(data, 50, 250),
      undefined,
      [58, 75],
      [140, 230],
    ],
    [
      "a steep high-pass at 60 Hz",
      (data) => highpass(data, 60, { order: 16 }),
      estimated,
      [62, 80],
      [1024, 1024],
    ],
    [
      "a gentle one at 40 Hz",
      (data) => highpass(data, 40, { order: 2 }),
      undefined,
      [42, 90],
      [1024, 1024],
    ],
    ["a low-pass at 150 Hz", (data) => lowpass(data, 150), estimated, [20, 20], [80, 130]],
  ])("is named, and only the band that is left is used: %s", async (_, change, psd, fMin, fMax) => {
    const result = await sampleOf(eventWith({ duration: 32, change, psd, source: { d_L: 1000 } }), {
      prior: { M_c: [15, 40] },
    });
    const { analysis, summary } = result;
    // A narrow band leaves the masses so loose that the posterior may reach the prior's edge.
    const ofData = codesOf(result).filter((code) => code !== "ON_PRIOR_EDGE");
    expect(ofData).toEqual(["CONDITIONED_DATA", "CONDITIONED_DATA"]);
    expect(messagesOf(result, "CONDITIONED_DATA")).toMatch(
      /^H1's .*pass filter.* Only \d+ to \d+ Hz is left.*\nL1's/,
    );
    expect(analysis.fMin).toBeGreaterThanOrEqual(fMin[0]);
    expect(analysis.fMin).toBeLessThanOrEqual(fMin[1]);
    expect(analysis.fMax.H1).toBeGreaterThanOrEqual(fMax[0]);
    expect(analysis.fMax.H1).toBeLessThanOrEqual(fMax[1]);
    expect(covers(summary.d_L, 1000), JSON.stringify(summary.d_L)).toBe(true);
    expectWithin(summary.M_c.median, 25, summary.M_c.upper - summary.M_c.lower);
  });

  it("keeps a band that was asked for, and says that the result is biased", async () => {
    const result = await fitOf(eventWith({ change: (data) => highpass(data, 35) }), { fMin: 20 });
    expect([result.analysis.fMin, messagesOf(result, "CONDITIONED_DATA")]).toEqual([
      20,
      expect.stringContaining("biased"),
    ]);
  });

  it.each([
    ["estimated", estimated],
    ["given", undefined],
  ])("needs no warning for a low-pass above the signal, with the PSD %s", async (_, psd) => {
    const result = await fitOf(
      eventWith({ duration: 32, psd, change: (data) => lowpass(data, 500) }),
    );
    const clean = await fitOf(eventWith({ duration: 32, psd }));
    expect(codesOf(result)).toEqual([]);
    expectWithin(result.networkSnr, clean.networkSnr, 0.3);
  });

  it("warns of that low-pass for a lighter binary, which it cuts", async () => {
    const event = eventWith({
      duration: 16,
      source: { M_c: 8, d_L: 600 },
      change: (data) => lowpass(data, 400),
    });
    expect(
      messagesOf(await fitOf(event, { prior: { M_c: [7.5, 9] } }), "CONDITIONED_DATA"),
    ).toMatch(/low-pass/);
  });

  it("gives no weight to a notch", async () => {
    const notched = (data) => {
      const { re, im } = data.withTukeyWindow(0).fd;
      const kept = (part) =>
        part.map((value, bin) => (Math.abs(data.frequencies[bin] - 60) < 1.5 ? 0 : value));
      return Data.fromFd({ re: kept(re), im: kept(im) }, data.frequencies, {
        startTime: data.startTime,
      });
    };
    const result = await sampleOf(eventWith({ duration: 32, psd: estimated, change: notched }));
    expect(messagesOf(result, "CONDITIONED_DATA")).toMatch(/H1's .*notch filters at 60 Hz/);
    expect(covers(result.summary.d_L, 1500), JSON.stringify(result.summary.d_L)).toBe(true);
  });
});

describe("a PSD that is not the data's", () => {
  it.each([
    ["10 times too loud", () => 10, /L1's PSD .* (9\.\d|10|11) times too loud from 20 to 1024 Hz/],
    [
      "times the frequency",
      (frequency) => frequency,
      /L1's PSD .* [123]\d to \d{3,4} times too loud from 20 to 1024 Hz/,
    ],
    ["a million times too loud", () => 1e6, /L1's PSD .* 1e\+6 times too loud/],
    [
      "3 times too quiet",
      () => 1 / 3,
      /L1's PSD .* (2\.[89]|3|3\.[12]) times too quiet from 20 to 1024 Hz/,
    ],
    [
      "5 times too quiet below 60 Hz",
      (frequency) => (frequency < 60 ? 0.2 : 1),
      /L1's PSD .* [3-6](\.\d)? times too quiet from 20 to [56]\d Hz/,
    ],
    [
      "4 times too loud above 300 Hz",
      (frequency) => (frequency > 300 ? 4 : 1),
      /L1's PSD .* [34](\.\d)? times too loud from [23]\d\d to 1024 Hz/,
    ],
  ])("is named with its band and factor: %s", async (_, factor, words) => {
    const result = await fitOf(
      eventWith({ psd: inDetector("L1", (curve) => scaled(curve, factor)) }),
    );
    expect(codesOf(result)).toEqual(["NOISE_MISMATCH"]);
    expect(messagesOf(result, "NOISE_MISMATCH")).toMatch(words);
  });

  it("is named after a fit only where the signal has weight", async () => {
    const psd = (curve) => scaled(curve, (frequency) => (frequency > 650 ? 1 / 3 : 1));
    expect(codesOf(await fitOf(eventWith({ psd })))).toEqual([]);
    const light = eventWith({ psd, duration: 16, source: { M_c: 8, d_L: 600 } });
    expect(
      messagesOf(await fitOf(light, { prior: { M_c: [7.9, 8.1] } }), "NOISE_MISMATCH"),
    ).toMatch(/too quiet from \d+ to 1024 Hz/);
  });

  it("is named before any fit, and by sample", async () => {
    const event = eventWith({ psd: (curve) => scaled(curve, () => 10) });
    for (const own of [prepareAnalysis(event, { prior: PRIOR }), await sampleOf(event)])
      expect(messagesOf(own, "NOISE_MISMATCH")).toMatch(
        /^H1's .*too loud.*\nL1's .*too loud[^\n]*$/,
      );
  });

  it.each([
    ["louder", 2, "more"],
    ["quieter", 0.6, "less"],
  ])("is named with the time at which the noise is %s", async (_, gain, word) => {
    const change = inDetector("H1", (data) =>
      mapped(
        data,
        (value, time) => value * (1 + (gain - 1) * Math.exp(-(((time + 0.5) / 1.5) ** 8))),
      ),
    );
    const result = await fitOf(eventWith({ duration: 32, psd: estimated, change }), {
      duration: 16,
    });
    expect(messagesOf(result, "NOISE_MISMATCH")).toMatch(
      new RegExp(`H1's noise is not steady: from GPS 11870088(79|80).* ${word} power`),
    );
    expect(messagesOf(result, "NOISE_MISMATCH")).toMatch(/holds the merger, so compare/);
  });
});

describe("leakage through the window", () => {
  async function expectNoLeak(curve, source, duration) {
    const event = eventWith({ curve, source, duration });
    const result = await fitOf(event, { duration });
    const quiet = prepareAnalysis(eventWith({ curve, source, duration, hasNoise: false }), {
      duration,
    });
    const likelihood = new TransientLikelihoodFD(quiet.likelihoodOptions);
    expect(codesOf(result)).toEqual(["WINDOW_LEAKAGE", "WINDOW_LEAKAGE"]);
    expectWithin(result.networkSnr, likelihood.snr({ ...SOURCE, ...source }).network.optimal, 2.5);
    expectWithin(result.checks.H1.noiseLevel, 1, 0.1);
    expect(result.checks.H1.loudestTransient).toBeUndefined();
  }

  it("is filtered out under a steep seismic wall", () =>
    expectNoLeak(
      scaled(PowerSpectrum.advancedLigo(), (frequency) => 1 + (13 / frequency) ** 24),
      {},
      8,
    ));

  describeShared("of the Einstein Telescope", () => {
    it("is filtered out of 4 s", async () =>
      expectNoLeak(
        await PowerSpectrum.fromFile(dataFile("noise/ET-D-psd.txt"), { column: 3 }),
        { d_L: 8000 },
        4,
      ));
  });
});
