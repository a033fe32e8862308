/**
 * For each row of docs/limits.md, calls that go just past the limit that they are given.
 * `node oversize.js LIMITS`, in a scratch folder, makes them and prints how each ended.
 */

import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { fileURLToPath } from "node:url";
import * as cw from "chirpwave";
import * as plot from "chirpwave/plot";
import * as pn from "chirpwave/pn";
import h5wasm from "h5wasm/node";

await cw.init();

const MAIN = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));
const BINARY = { m_1: 36, m_2: 29, s1_z: 0, s2_z: 0, d_L: 800, iota: 0.4, phase_c: 1.3 };
const SOURCE = { ...BINARY, ra: 1, dec: 1, psi: 1, t_c: 0 };
const [model, thm] = [new cw.IMRPhenomD(), new cw.IMRPhenomTHM()];
const [psd, unit] = [cw.PowerSpectrum.advancedLigo(), cw.uniform(0, 1)];

/** It takes no memory until it is written to. */
const zeros = (length) => new Float64Array(length);
const range = (length) => Float64Array.from({ length }, (_, index) => index + 1);
const dataOf = (length, more) => new cw.Data({ td: zeros(length), deltaT: 1, ...more });
const named = (count, value) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`x${index}`, value]));
const noise = psd.simulateData({ duration: 2, samplingFrequency: 1024, startTime: 1e9, seed: 1 });
const network = {
  detectors: [cw.Detector.preset("H1", { data: noise, psd })],
  waveform: model,
  triggerTime: 1e9 + 1,
  fMin: 30,
  fMax: 200,
};
const bowl = { evaluate: () => 0 };
const fisher = (names, bins) =>
  cw.fisherMatrix(
    {
      ...network,
      detectors: names.map((name) => cw.Detector.preset(name, { psd })),
      deltaF: 170 / bins,
    },
    SOURCE,
  );

/** A file that begins with `text`, and takes no room for the rest of its `size`. */
function file(name, text, size = text.length) {
  fs.writeFileSync(name, text);
  fs.truncateSync(name, size);
  return name;
}

async function hollowPosterior(length) {
  await h5wasm.ready;
  const hdf5 = new h5wasm.File("hollow.hdf5", "w");
  hdf5
    .create_group("samples")
    .create_dataset({ name: "mass1", data: range(2), maxshape: [null], chunks: [2] })
    .resize([length]);
  hdf5.close();
  return "hollow.hdf5";
}

/** In `line`, "$@" is the command. */
function shell(line) {
  try {
    execFileSync("sh", ["-c", line, "sh", process.execPath, MAIN], {
      stdio: "pipe",
      encoding: "utf8",
    });
  } catch ({ status, stderr }) {
    const isClean = status === 1 && /^chirpwave: .*\n$/.test(stderr);
    throw Object.assign(new Error(stderr), { code: isClean ? "REFUSED" : status });
  }
}

const campaign = (source) =>
  shell(`"$@" campaign run --dry-run ${file("campaign.toml", `command = "fit"\n${source}`)}`);

const WAVEFORMS = {
  "numbers in an array, and rows of a batch": (most) =>
    new cw.TransientLikelihoodFD(network).evaluateBatch({ ...SOURCE, psi: zeros(most + 1) }),
  "items in a list of anything else": (most) => cw.Data.fromFile(Array(most + 1)),
  "frequencies of a grid": (most) => model.plan(zeros(most + 1)),
  "rows times frequencies of a batch": (most) =>
    model.evaluateBatch(range(1024), { ...BINARY, iota: zeros(most / 1024 + 1) }),
  "`fMax / deltaF` of `spectrum`": (most) =>
    thm.spectrum(BINARY, { fMin: 20, fMax: most + 1, deltaF: 1 }),
  "samples of a frequency-domain model in time": (most) =>
    model.polarizations(BINARY, { fMin: 20, deltaT: 0.5 / most }),
  "samples of IMRPhenomT and IMRPhenomTHM": (most) => thm.evaluate(zeros(most + 1), BINARY),
  "numbers in one result of theirs": (most) =>
    thm.evaluateBatch(zeros(1024), { ...BINARY, iota: zeros(most / 2048 + 1) }),
  "samples behind their spectrum": () =>
    thm.spectrum(BINARY, { fMin: 0.01, fMax: 200, deltaF: 0.01 }),
  "samples of a post-Newtonian inspiral": () => pn.waveform(BINARY, { fMin: 0.01, deltaT: 1 }),
};

const DATA = {
  "samples of a `Data`": (most) => dataOf(most + 1),
  "flagged spans": (most) => dataOf(4, { flagged: Array(most + 1) }),
  "frequencies of a `PowerSpectrum`": (most) =>
    new cw.PowerSpectrum({ frequencies: zeros(most + 1), values: zeros(most + 1) }),
  "samples of a Fourier transform": (most) => dataOf(4).toPsd({ paddedDuration: (most * 9) / 8 }),
  "the same, with a prime factor above 7": (most) => dataOf(most + 1).fd,
  "samples in all segments of `toPsd`": (most) =>
    dataOf(2 ** 16 + most / 2 ** 16).toPsd({ segmentDuration: 2 ** 16, overlap: 0.99999 }),
  "segments times frequencies of its median": (most) =>
    dataOf(2 ** 16 + most / 2 ** 15).toPsd({ segmentDuration: 2 ** 16, overlap: 0.99999 }),
  "samples of a filter or of `resample`": (most) => cw.resample(dataOf(most / 1024 + 1), 1024),
  "`order` of a filter": (most) => cw.highpass(noise, 20, { order: most + 1 }),
  "terms of `resample`'s ratio": (most) => cw.resample(dataOf(4), most + 1),
  "samples of `qTransform`": (most) => cw.qTransform(dataOf(most + 1)),
  "its `rows` and `columns`": (most) => cw.qTransform(noise, { rows: most + 1 }),
  "its `qMax`": (most) => cw.qTransform(noise, { qMax: most + 1 }),
};

const INFERENCE = {
  detectors: (most) => new cw.TransientLikelihoodFD({ ...network, detectors: Array(most + 1) }),
  "frequencies in the band": (most) => fisher(["H1"], most + 1),
  "`nBins`": (most) =>
    new cw.HeterodynedTransientLikelihoodFD({
      ...network,
      referenceParameters: SOURCE,
      nBins: most + 1,
    }),
  "frequencies times detectors": (most) => fisher(["H1", "L1", "V1", "K1", "G1"], most / 5 + 1),
  "parameters of a prior": (most) => cw.samplePrior(named(most + 1, unit), 1, { seed: 1 }),
  "draws of one parameter": (most) => unit.sample(most + 1, { seed: 1 }),
  "draws of `samplePrior`; fewer with parameters of your own": (most) =>
    cw.samplePrior({ psi: unit }, most + 1, { seed: 1 }),
  "`populationSize`": (most) =>
    cw.maximizeLikelihood(bowl, { x: unit }, { populationSize: most + 1 }),
  "`maxSteps`": (most) => cw.maximizeLikelihood(bowl, { x: unit }, { maxSteps: most + 1 }),
  "free parameters of `samplePosterior`": (most) => cw.samplePosterior(bowl, named(most + 1, unit)),
  "`effectiveSamples`": (most) =>
    cw.samplePosterior(bowl, { x: unit }, { effectiveSamples: most + 1 }),
  workers: (most) => cw.WorkerPool.create({ size: most + 1 }),
};

const RESULTS = {
  "samples to summarise or plot": (most) => cw.summarizeSamples({ x: zeros(most + 1) }),
  "injections of a P-P test": (most) => cw.ppTest({ x: zeros(most + 1) }),
  "parameters of a P-P test": (most) => cw.ppTest(named(most + 1, zeros(2))),
  "`width` and `height` in pixels": (most) => plot.plotSpectrum(psd, { height: most + 1 }),
  curves: (most) => plot.plotSpectrum(Array(most + 1).fill(psd)),
  "parameters of a corner plot": (most) => {
    const samples = named(most + 1, range(9));
    return plot.plotCorner(samples, { parameters: Object.keys(samples) });
  },
  "posteriors in one plot": (most) => plot.plotCorner(Array(most + 1).fill({ samples: {} })),
};

const FILES = {
  "bytes of a file or a download, packed or unpacked": (most) =>
    cw.Data.fromFile(file("long.txt", "0 1\n", most + 1)),
  "bytes of a posterior in JSON, and of `decodeText`": (most) =>
    cw.readPosterior(file("long.json", `{"samples":${" ".repeat(2 ** 17)}`, most + 1)),
  "values of a posterior's file": async (most) => cw.readPosterior(await hollowPosterior(most + 1)),
  "columns of a table": (most) =>
    cw.Data.fromFile(file("wide.txt", `${"1 ".repeat(most + 1)}\n`.repeat(30))),
  "columns of a table of samples": (most) =>
    cw.readPosterior(file("samples.txt", `${"1 ".repeat(most + 1)}\n`.repeat(30))),
  "characters in a line": (most) => cw.Data.fromFile(file("line.txt", "1".repeat(most + 1))),
  "samples missing between joined files": (most) =>
    cw.Data.fromFile([0, most + 5].map((startTime) => dataOf(4, { startTime }).toNpz())),
  "`attempts` at a download": (most) =>
    cw.findEvent("GW150914", { attempts: most + 1, baseUrl: "http://127.0.0.1:1", cache: false }),
  "bytes from a pipe": (most) => shell(`head -c ${most + 1} /dev/zero | "$@" info /dev/stdin`),
  "bytes of a TOML file": (most) => campaign("#".repeat(most)),
  "bytes of a campaign's table": (most) => campaign(`table = "${file("long.csv", "", most + 1)}"`),
  "tasks of a campaign": (most) => campaign(`injections = { count = ${most + 1} }`),
};

const CALLS = { ...WAVEFORMS, ...DATA, ...INFERENCE, ...RESULTS, ...FILES };
const [limits, endings] = [JSON.parse(process.argv[2]), {}];
for (const [size, call] of Object.entries(CALLS)) {
  try {
    await call(limits[size]);
    endings[size] = "It was allowed.";
  } catch ({ code, message }) {
    endings[size] = `${code} ${message}`;
  }
}
console.log(JSON.stringify({ endings, mebibytes: process.resourceUsage().maxRSS / 1024 }));
