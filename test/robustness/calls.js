/**
 * One good call of every public function, with all of its options, for fuzz.js to spoil. A function
 * that is missing here fails the tests. The names are those of surface.js.
 */

import * as cw from "chirpwave";
import * as analysis from "chirpwave/analysis";
import * as pn from "chirpwave/pn";
import { inspiralOf, mergerOf } from "../pn/chain.js";
import { whole } from "./spoil.js";

await cw.init();

const range = (length, first, step) =>
  Float64Array.from({ length }, (_, index) => first + index * step);
/** Gets few runs, since each takes a good part of a second. */
const slow = (args) => Object.assign(args, { isSlow: true });
/** The docs say that the parts of the result whose path matches may be NaN or infinite. */
const unbounded = (pattern, args) => Object.assign(args, { unbounded: pattern });
/** The docs say that what it only copies comes back as it was given, NaN too. */
const copying = (args) => Object.assign(args, { copies: true });
const each = (prefix, names, args) =>
  Object.fromEntries(names.split(" ").map((name) => [prefix + name, args]));

export const GPS = 1126259462;
const BINARY = { m_1: 36, m_2: 29, s1_z: 0.3, s2_z: -0.2, d_L: 800, iota: 0.4, phase_c: 1.3 };
const SOURCE = { ...BINARY, ra: 1.4, dec: -1.2, psi: 0.7, t_c: 0.01, lambda_1: 0, lambda_2: 0 };
const STARS = { ...BINARY, m_1: 1.5, m_2: 1.3, s1_z: 0.02, s2_z: 0, lambda_1: 300, lambda_2: 600 };
const { m_1, m_2, ...unweighed } = SOURCE;
const CHIRP = { ...unweighed, M_c: 28, q: 0.8 };
const { s1_z, s2_z, iota, ...unspun } = SOURCE;
const ANGLES = { theta_jn: 0.4, phi_jl: 1, tilt_1: 0.5, tilt_2: 2, phi_12: 1, a_1: 0.5, a_2: 0.2 };
const IN_PLANE = { s1_x: 0, s1_y: 0, s2_x: 0, s2_y: 0 };
const TILTED = { ...unspun, ...ANGLES };
const vectors = cw.spinAnglesToCartesian({ ...TILTED, ...cw.convertMasses(TILTED), fRef: 20 });
/** An aligned model reads the components, and a precessing one the angles. */
const FOR_EITHER = { ...TILTED, s1_z: vectors.s1_z, s2_z: vectors.s2_z, iota: vectors.iota };
const MODES = [
  [2, 2],
  [3, 3],
];
const FAR = { ...unweighed, m_1_source: 30, m_2_source: 25 };
const COLUMNS = { ...CHIRP, M_c: range(3, 28, 0.1), iota: range(3, 0.4, 0.1) };
const [frequencies, times] = [range(33, 20, 8), range(33, -0.1, 1 / 256)];
const model = new cw.IMRPhenomD();
const strain = model.evaluate(frequencies, BINARY);
const series = new cw.IMRPhenomT().polarizations(BINARY, { fMin: 40, deltaT: 1 / 1024 });
const timeSeries = { times: series.times, plus: series.plus, cross: series.cross };
const psd = cw.PowerSpectrum.advancedLigo(range(504, 9, 1));
const NOISE = { duration: 2, samplingFrequency: 1024, startTime: GPS - 1.5, seed: 1 };
const injection = { waveform: model, parameters: SOURCE, triggerTime: GPS, fMin: 25 };
const detectors = ["H1", "L1"].map((name) =>
  cw.Detector.preset(name, { data: psd.simulateData({ ...NOISE, name }), psd }).inject(injection),
);
const [{ data, geometry }] = detectors;
const BAND = { fMin: 30, fMax: 200 };
const network = { detectors, waveform: model, triggerTime: GPS, ...BAND };
const marginals = {
  marginalizePhase: true,
  marginalizeDistance: true,
  distancePrior: cw.powerLaw(2, 100, 2000),
};
const binning = { ...network, nBins: 20, tolerance: 0.1 };
const prior = { ...CHIRP, M_c: cw.uniform(25, 31), d_L: cw.uniform(500, 1000) };
const task = { signal: new AbortController().signal, onProgress() {} };
const download = { cache: false, attempts: 2, timeout: 5, ...task };
const likelihood = new cw.TransientLikelihoodFD(network);
const template = model.evaluate(data.frequencies, BINARY).plus;
const rotation = cw.eulerRotation([1, 2, 3]);
const ORBIT = { M_c: 28, q: 0.8, fRef: 20, phase_c: 0.3 };
const SKY = { ra: 1.4, dec: -1.2, gps: GPS };
const SQUARE = { title: "A title", width: 600, theme: "dark" };
const FIGURE = { ...SQUARE, height: 300 };
const SPAN = { start: GPS - 0.5, end: GPS + 0.2 };
const SCAN = { ...SPAN, ...BAND, qMin: 4, qMax: 16, psd, whiten: true, rows: 20, columns: 30 };
const GRID = { fMin: 40, deltaT: 1 / 1024 };
const SPECTRUM = { ...BAND, deltaF: 1 };
const PHENOMT = { fRef: 20, includeNegativeModes: true, atol: 1e-12, rtol: 1e-12 };
const STEP = { higherOrders: true, tolerance: 1e-9 };
const orbit = inspiralOf({ m_1: 30, m_2: 25, fLow: 20 });
const merger = mergerOf(orbit);
const { M, eta } = orbit;
const SETTINGS = {
  model: "IMRPhenomD",
  ...BAND,
  duration: 2,
  prior: {
    M_c: [27, 29],
    q: 0.8,
    s1_z: 0.3,
    s2_z: -0.2,
    ra: 1.4,
    dec: -1.2,
    psi: 0.7,
    iota: 0.4,
    t_c: 0.01,
  },
};
const event = { detectors, gps: GPS, name: "An event", simulated: SOURCE };
const prepared = whole(analysis.prepareAnalysis(event, SETTINGS));
const fitted = whole(await analysis.fit(prepared));
const pool = await cw.WorkerPool.create({ size: 1 });
const userModel = { evaluate: (grid, params) => model.evaluate(grid, params) };

/** What methods are called on, by the class that declares them. */
export const RECEIVERS = {
  Data: [() => data],
  Detector: [() => detectors[0]],
  PowerSpectrum: [() => psd],
  FrequencyDomainModel: Object.values(cw.waveformPresets).map((Model) => () => new Model()),
  MultimodeModel: [cw.IMRPhenomXHM, cw.IMRPhenomXP, cw.IMRPhenomXPHM].map(
    (Model) => () => new Model(),
  ),
  PrecessingModel: [() => new cw.IMRPhenomXP({ angles: "NNLO" }), () => new cw.IMRPhenomXPHM()],
  IMRPhenomXHM: [() => new cw.IMRPhenomXHM()],
  IMRPhenomXPHM: [() => new cw.IMRPhenomXPHM()],
  IMRPhenomD_NRTidalv2: [() => new cw.IMRPhenomD_NRTidalv2()],
  IMRPhenomT: [() => new cw.IMRPhenomT()],
  IMRPhenomTHM: [() => new cw.IMRPhenomTHM()],
  PostNewtonian: [() => new pn.PostNewtonian()],
  WaveformPlan: Object.values(cw.waveformPresets).map(
    (Model) => () => new Model().plan(frequencies),
  ),
  TimePlan: [() => new cw.IMRPhenomTHM().plan(times)],
  NetworkLikelihood: [
    () => new cw.TransientLikelihoodFD(network),
    () => new cw.TransientLikelihoodFD({ ...network, ...marginals, marginalizeTime: true }),
    () => new cw.HeterodynedTransientLikelihoodFD({ ...binning, referenceParameters: SOURCE }),
  ],
  HeterodynedTransientLikelihoodFD: [
    () => new cw.HeterodynedTransientLikelihoodFD({ ...binning, referenceParameters: SOURCE }),
  ],
  ZeroLikelihood: [() => new cw.ZeroLikelihood()],
  Prior: [
    cw.uniform(0, 2),
    cw.powerLaw(2, 0, 2),
    cw.sine(),
    cw.alignedSpin(),
    cw.truncatedNormal(1, 2, 0, 2),
    cw.uniformComovingVolume(0, 2),
    cw.uniformSourceFrame(0, 2),
    cw.uniformInComponentsMassRatio(0.1, 1),
    cw.fixed(0.5),
  ].map((own) => () => own),
  RemoteLikelihood: [() => pool.load(likelihood)],
  RemoteModel: [() => pool.load(model)],
  RemotePlan: [() => pool.load(model.plan(frequencies))],
  WorkerPool: [() => cw.WorkerPool.create({ size: 1 })],
};

const WAVEFORMS = {
  ...each(
    "new ",
    "IMRPhenomD IMRPhenomXAS TaylorF2 IMRPhenomXAS_NRTidalv3 IMRPhenomXP_NRTidalv3 IMRPhenomPv2",
    [{ fRef: 20 }],
  ),
  "new IMRPhenomD_NRTidalv2": [{ fRef: 20, noTaper: false }],
  "FrequencyDomainModel#plan": [frequencies],
  ...each("FrequencyDomainModel#", "evaluate h0 amplitudeAndPhase jacobian", [frequencies, SOURCE]),
  "FrequencyDomainModel#evaluateBatch": [frequencies, COLUMNS],
  "FrequencyDomainModel#polarizations": [SOURCE, GRID],
  "FrequencyDomainModel#lastFrequency": unbounded(/^$/, [SOURCE]),
  "FrequencyDomainModel#chirpTime": [20, SOURCE],
  "FrequencyDomainModel#warnings": [SOURCE],
  "new IMRPhenomXHM": [{ fRef: 20, modes: MODES }],
  "new IMRPhenomXP": [{ fRef: 20, angles: "NNLO" }],
  "new IMRPhenomXPHM": [{ fRef: 20, modes: MODES, angles: "MSA" }],
  "MultimodeModel#plan": [frequencies],
  "MultimodeModel#evaluate": [frequencies, { ...SOURCE, ...IN_PLANE }],
  "MultimodeModel#jacobian": [frequencies, FOR_EITHER],
  "MultimodeModel#evaluateBatch": [frequencies, { ...COLUMNS, ...IN_PLANE }],
  "MultimodeModel#polarizations": [{ ...SOURCE, ...IN_PLANE }, GRID],
  ...each("MultimodeModel#", "lastFrequency warnings", [{ ...SOURCE, ...IN_PLANE }]),
  "MultimodeModel#chirpTime": [20, { ...SOURCE, ...IN_PLANE }],
  "IMRPhenomXHM#complexModes": [frequencies, SOURCE],
  "PrecessingModel#eulerAngles": [frequencies, TILTED],
  "WaveformPlan#evaluate": [CHIRP, model.evaluate(frequencies, BINARY)],
  ...each("WaveformPlan#", "h0 amplitudeAndPhase jacobian", [CHIRP]),
  ...each("", "WaveformPlan#evaluateBatch TimePlan#evaluateBatch", [COLUMNS]),
  timeShift: [strain.plus, frequencies, 0.1],
  encodeWaveform: [timeSeries, "csv"],
  writeWaveform: ["waveform.npz", timeSeries, { format: "npz", signal: task.signal }],
  ...each("tidal.", "planckTaper planckTaperDerivative", [frequencies, 200]),
  ...each("tidal.", "amplitudePrefactor tidalCoupling mergerFrequency", [STARS]),
  ...each("tidal.", "tidalAmplitude tidalPhase spinPhaseCorrection", [frequencies, STARS]),
  "tidal.spinQuadrupole": [300],
  "tidal.applyTides": [
    frequencies,
    model.amplitudeAndPhase(frequencies, BINARY),
    STARS,
    { noTaper: false },
  ],
};

const TIME_DOMAIN = {
  "new IMRPhenomT": [PHENOMT],
  "new IMRPhenomTHM": [
    {
      ...PHENOMT,
      modes: [
        [2, 2],
        [3, 3],
      ],
    },
  ],
  "IMRPhenomTHM#plan": [times],
  ...each(
    "IMRPhenomTHM#",
    "evaluate jacobian amplitudesAndPhases complexModes strainComponents strainAmplitudesAndPhases",
    [times, BINARY],
  ),
  ...each("IMRPhenomTHM#", "frequency frequencyDerivative amplitudeDerivative", [
    times,
    BINARY,
    [3, 3],
  ]),
  "IMRPhenomTHM#evaluateBatch": [times, COLUMNS],
  "IMRPhenomTHM#polarizations": [BINARY, { ...GRID, observationTime: 1 }],
  "IMRPhenomTHM#times": [BINARY, { tMin: -0.2, samplesPerCycle: 8 }],
  "IMRPhenomTHM#spectrum": [BINARY, SPECTRUM],
  "IMRPhenomTHM#timeOfFrequency": [30, BINARY, [2, 2]],
  "IMRPhenomTHM#warnings": [BINARY],
  "TimePlan#evaluate": [CHIRP, { plus: times.slice(), cross: times.slice() }],
  "TimePlan#jacobian": [CHIRP],
  rotatePolarizations: [{ plus: series.plus, cross: series.cross }, 0.3],
  "phenomt.planckWindow": [40, 8, 6],
  "phenomt.conditionPolarizations": [
    timeSeries,
    { taperStart: 0.02, taperEnd: 0.01, buffer: 0.1, padToPowerOfTwo: true },
  ],
  "phenomt.fourierTransform": [timeSeries],
  ...each("phenomt.", "finalMass finalSpin", [BINARY]),
  "phenomt.sourceCoefficients": [BINARY, new cw.IMRPhenomTHM()],
  ...each("phenomt.", "peakFrequency peakAmplitude peakTime", [BINARY, [3, 3]]),
  "phenomt.ringdownFrequency": [0.7, [2, 2]],
  "phenomt.dampingFrequency": [0.7, [2, 2], 1],
  "phenomt.spinWeightedHarmonic": [0.4, 1, [3, 3]],
  ...each("phenomt.", "hzToMass massToHz secondsToMass massToSeconds", [frequencies, 60]),
  "phenomt.amplitudeToStrain": [0.4, 800, 60],
};

const SPINLESS = { ...BINARY, s1_z: 0, s2_z: 0 };
const picked = (from, names) =>
  Object.fromEntries(names.split(" ").map((name) => [name, from[name]]));
const POST_NEWTONIAN = {
  "new PostNewtonian": [{ fRef: 20, mergerType: "BH" }],
  "PostNewtonian#polarizations": [SPINLESS, { ...GRID, fMin: 20 }],
  "PostNewtonian#spectrum": [SPINLESS, SPECTRUM],
  "PostNewtonian#warnings": [SPINLESS],
  "pn.waveform": [SPINLESS, { ...GRID, fMin: 20, fRef: 20, mergerType: "BH" }],
  "pn.getMAndEta": [{ logMc: 1.4, q: 0.8 }, STEP],
  "pn.startx": [M, 20, STEP],
  "pn.endx": [eta, "BH", STEP],
  "pn.pnDeriv": [orbit.x, M, eta, STEP],
  "pn.pnParameterIntegration": [orbit.start, orbit.end, M, eta, STEP],
  "pn.inspiralTimeConversion": [orbit.xtimes, M, STEP],
  "pn.inspiralPhaseFreqIntegration": [
    orbit.x,
    pn.pnParameterIntegration(orbit.start, orbit.end, M, eta).dt,
    M,
    STEP,
  ],
  "pn.radiusCalculation": [orbit.x, M, eta, STEP],
  "pn.a1A2Calculation": [orbit.r, orbit.rdot, orbit.omega, 100, M, eta, STEP],
  "pn.inspiralStrainPolarisations": [orbit.a1, orbit.a2, orbit.phase, STEP],
  "pn.inspiralStrainAmplitude": [orbit.plus, orbit.cross, STEP],
  "pn.listSizeReducer": copying([3, orbit.x]),
  "pn.quasiNormalModes": [eta, STEP],
  "pn.girsCoefficients": [eta, merger.sfin, STEP],
  "pn.mergerFreqCalculation": [merger.wqnm, merger.b, merger.C, merger.kappa, STEP],
  "pn.fhatDifferentiation": [merger.fhat, STEP],
  "pn.mergerTimeConversion": [M, STEP],
  "pn.mergerPhaseCalculation": [merger.omega],
  "pn.mergerStrainAmplitude": [merger.alpha, merger.omega, merger.fhat, merger.fhatdot],
  "pn.mergerPolarisations": [merger.amplitude, merger.phase],
  "pn.matchMerger": [picked(orbit, "times omega"), picked(merger, "times omega")],
  "pn.stitch": [
    picked(orbit, "times omega phase plus cross"),
    picked(merger, "times omega phase amplitude"),
  ],
};

const CONVERSIONS = {
  ...each("", "convertMasses chiEff", [COLUMNS]),
  convertTides: [STARS],
  deriveParameters: copying([{ ...STARS, ...ANGLES }]),
  observedParameters: copying([FAR]),
  qToEta: [0.8],
  etaToQ: [range(3, 0.1, 0.05)],
  distanceFromRedshift: [0.3],
  redshiftFromDistance: [range(3, 100, 50)],
  eulerRotation: [[1, 2, 3]],
  angleRotation: [{ zenith: 1, azimuth: 2 }, rotation],
  zenithAzimuthToRaDec: [{ zenith: 1, azimuth: range(2, 1, 1), gmst: 3 }, rotation],
  raDecToZenithAzimuth: [{ ra: 1, dec: 0.3, gmst: 3 }, rotation],
  spinAnglesToCartesian: [{ ...ORBIT, ...ANGLES }],
  cartesianToSpinAngles: [
    { ...ORBIT, iota: 0.4, s1_x: 0.1, s1_y: 0.2, s1_z: 0.3, s2_x: 0, s2_y: -0.3, s2_z: 0.1 },
  ],
  ...each("", "gpsToUtc siderealTime", [GPS]),
  utcToGps: ["2015-09-14T09:50:45Z"],
};

const DATA = {
  "new Data": copying([
    {
      td: data.td,
      deltaT: 1 / 1024,
      startTime: GPS,
      name: "H1",
      flagged: [{ flag: "CBC_CAT1", start: GPS, end: GPS + 1 }],
    },
  ]),
  "Data.fromFile": [data.toNpz(), { name: "H1", ...SPAN, ...task }],
  "Data.fromFd": [
    strain.plus,
    range(33, 24, 8),
    { startTime: GPS, name: "H1", samplingFrequency: 1024 },
  ],
  "Data.fromGwosc": ["H1", GPS - 1, GPS + 1, { samplingFrequency: 4096, ...download }],
  "Data.fromEvent": ["GW150914", "H1", { samplingFrequency: 4096, ...download }],
  findEvent: ["GW150914", download],
  "Data#crop": [SPAN.start, SPAN.end],
  "Data#withTukeyWindow": [{ rollOff: 0.2 }],
  "Data#withWindow": [data.window],
  "Data#toPsd": [{ segmentDuration: 0.5, overlap: 0.5, window: "hann", average: "median" }],
  "Data#inject": [data],
  ...each("", "Data#frequencySlice PowerSpectrum#frequencySlice", [30, 200]),
  ...each("", "Data#toBytes PowerSpectrum#toBytes", ["csv"]),
  ...each("", "Data#toFile PowerSpectrum#toFile", [
    "series.npz",
    { format: "npz", signal: task.signal },
  ]),
  "new PowerSpectrum": copying([{ frequencies, values: frequencies, name: "H1" }]),
  "PowerSpectrum.fromFile": [psd.toNpz(), { kind: "psd", name: "H1", ...task }],
  "PowerSpectrum.fromO3": ["H1", download],
  "PowerSpectrum.advancedLigo": unbounded(/values Infinity$/, [frequencies]),
  "PowerSpectrum#interpolate": [frequencies, "log"],
  "PowerSpectrum#simulateData": [{ ...NOISE, name: "H1" }],
  describeFile: [data.toNpz(), task],
  writeFiles: [
    ".",
    new Map([["a.txt", "a"]]),
    { scratch: ".", durable: false, signal: task.signal },
  ],
  parseTable: ["a,b\n1,2\n", { isHeading: () => true, isNumeric: () => true, label: "table" }],
  decodeText: [Uint8Array.of(104, 105)],
  bandpass: [data, 30, 200, { order: 4 }],
  ...each("", "highpass lowpass", [data, 60, { order: 4 }]),
  notch: [data, 60, { quality: 30 }],
  resample: [data, 512],
  gate: [data, [SPAN], { taper: 0.1 }],
  whiten: [data, { psd, ...BAND }],
  matchedFilter: [data, template, { psd, ...BAND }],
  qTransform: [data, SCAN],
  "new Detector": [{ name: "X1", geometry: { ...geometry }, data, psd }],
  "Detector.preset": ["L1", { data, psd }],
  "Detector#with": [{ data, psd }],
  "Detector#antennaPattern": [{ ...SKY, psi: 0.7 }],
  "Detector#delayFromGeocenter": [SKY],
  "Detector#project": [frequencies, strain, SOURCE, { triggerTime: GPS, startTime: GPS - 1 }],
  "Detector#inject": [injection],
  sourceSnr: [model, BINARY, psd, BAND],
  detectedFraction: [model, FAR, psd, { ...BAND, threshold: 8 }],
  ...each("", "horizon detectionRange", slow([model, FAR, psd, { ...BAND, threshold: 8 }])),
};

const INFERENCE = {
  ...each("", "complexInnerProduct innerProduct overlap match", [
    strain.plus,
    strain.cross,
    psd,
    frequencies,
  ]),
  optimalSnr: [strain.plus, frequencies.map(() => 1e-46), 8],
  "new TransientLikelihoodFD": [
    {
      ...network,
      ...marginals,
      waveform: userModel,
      fMin: { H1: 30, L1: 35 },
      fixedParameters: { q: 0.8 },
      marginalizeTime: true,
      tcRange: [-0.1, 0.1],
    },
  ],
  "new HeterodynedTransientLikelihoodFD": [
    { ...binning, ...marginals, referenceParameters: SOURCE, referenceWaveform: model },
  ],
  "HeterodynedTransientLikelihoodFD.create": slow([
    { ...binning, prior, seed: 1, populationSize: 8, maxSteps: 5, ...task },
  ]),
  "HeterodynedTransientLikelihoodFD#errors": [COLUMNS],
  ...each("NetworkLikelihood#", "evaluate gradient snr warnings", [CHIRP]),
  "NetworkLikelihood#evaluateBatch": unbounded(/-Infinity$/, [COLUMNS]),
  "NetworkLikelihood#recoverParameters": [CHIRP, { seed: 1 }],
  ...each("ZeroLikelihood#", "evaluate gradient", [CHIRP]),
  "ZeroLikelihood#evaluateBatch": [COLUMNS],
  applyFixedParameters: copying([CHIRP, { q: 0.5, s2_z: ({ s1_z }) => s1_z }]),
  fisherMatrix: unbounded(/^\.(errors|covariance|conditionNumber)/, [
    { ...network, deltaF: 1, parameters: ["M_c", "d_L"] },
    CHIRP,
  ]),
  uniform: [0, 1, { periodic: true }],
  powerLaw: [2, 1, 3],
  ...each("", "logUniform sine uniformComovingVolume", [1, 3]),
  ...each("uniformInComponents", "ChirpMass MassRatio", [0.1, 1]),
  uniformSourceFrame: [1, 3000, { cosmology: { H0: 70, Om0: 0.3 } }],
  cosine: [-1, 1],
  constraint: unbounded(/Infinity$/, [1, 3]),
  truncatedNormal: [1, 2, 0, 3],
  ...each("", "alignedSpin fixed", [0.5]),
  ...each("Prior#", "cdf quantile", [range(3, 0.25, 0.25)]),
  "Prior#density": unbounded(/ Infinity$/, [range(3, 0.25, 0.25)]),
  "Prior#sample": [5, { seed: 1 }],
  samplePrior: [
    { ...prior, m_1: cw.constraint(20, 60) },
    5,
    { seed: 1, detectors, triggerTime: GPS },
  ],
  maximizeLikelihood: slow([
    likelihood,
    prior,
    { seed: 1, populationSize: 8, maxSteps: 5, ...task },
  ]),
  // A hundred times this is past the limit. A pool of 100 would take a busy machine a minute to start.
  "WorkerPool.create": slow([{ size: 3 }]),
  "WorkerPool#load": [likelihood],
  ...each("Remote", "Likelihood#evaluate Likelihood#gradient Plan#evaluate", [CHIRP]),
  "RemoteLikelihood#evaluateBatch": unbounded(/-Infinity$/, [COLUMNS]),
  "RemotePlan#evaluateBatch": [COLUMNS],
  "RemoteModel#evaluate": [frequencies, SOURCE],
  "RemoteModel#evaluateBatch": [frequencies, COLUMNS],
  "RemoteModel#polarizations": [SOURCE, GRID],
  init: [{ wasm: undefined }],
  // It cannot refuse its arguments without calling itself.
  "new ChirpwaveError": whole(["ABORTED", { problem: "It stopped.", remedy: "Go on." }]),
};

const samples = cw.samplePrior(
  { M_c: cw.uniform(25, 31), q: cw.uniform(0.5, 1), ra: cw.uniform(1, 2), dec: cw.cosine(0, 1) },
  40,
  { seed: 1 },
);
const TRUTH = { M_c: 28, ra: 1.4, dec: 0.3 };
const LEVELS = { M_c: range(9, 0.1, 0.1), q: range(9, 0.05, 0.1) };
const stored = {
  samples,
  triggerTime: GPS,
  lnBayesFactor: 3,
  lnBayesFactorError: 0.1,
  prior: { M_c: prior.M_c, s1_z: 0 },
  simulated: TRUTH,
};
const bowl = { evaluate: ({ x }) => -0.5 * x * x };
const POSTERIORS = {
  samplePosterior: slow([
    bowl,
    { x: cw.uniform(-5, 5), y: 1 },
    {
      seed: 1,
      effectiveSamples: 20,
      maxCalls: 1e5,
      checkpoint: { read: async () => undefined, write: async () => undefined },
      onSamples() {},
      ...task,
    },
  ]),
  summarizeSamples: [samples],
  credibleLevels: [samples, TRUTH],
  skyArea: [samples, 0.9],
  ppTest: [LEVELS],
  encodePosterior: [stored, "bilby"],
  writePosterior: ["posterior.json", stored, { format: "json", signal: task.signal }],
  readPosterior: [
    Buffer.concat([...cw.encodePosterior(stored, "json")]),
    { triggerTime: GPS, ...task },
  ],
  "plot.plotCorner": [
    [{ name: "ours", samples }],
    {
      ...SQUARE,
      parameters: ["M_c", "q"],
      ranges: { M_c: [25, 31] },
      truth: TRUTH,
      prior: samples,
    },
  ],
  "plot.plotSpins": [
    { a_1: samples.q, a_2: samples.q, tilt_1: samples.ra, tilt_2: samples.dec },
    { ...SQUARE, truth: ANGLES },
  ],
  "plot.plotSkyMap": slow([samples, { ...FIGURE, truth: TRUTH }]),
  "plot.plotPP": [LEVELS, FIGURE],
};

const RESULTS = {
  "plot.escapeMarkup": ["a < b"],
  "plot.plotSpectrum": [[psd], { ...FIGURE, ...BAND, kind: "asd" }],
  "plot.plotStrain": [
    [data],
    { ...FIGURE, ...SPAN, epoch: GPS, template: data, quantity: "Strain" },
  ],
  "plot.plotWaveform": [
    { times: [-1, 0, 0.5], plus: [0, 1e-21, 0], cross: [1e-21, 0, 0] },
    { ...FIGURE, start: -0.5, end: 0.25 },
  ],
  "plot.plotWaveformSpectrum": [
    { frequencies: [20, 50, 100], ...new cw.IMRPhenomD().evaluate([20, 50, 100], BINARY) },
    { ...FIGURE, fMin: 30, fMax: 90 },
  ],
  "plot.plotSnr": [
    cw.matchedFilter(data, template, { psd, ...BAND }),
    { ...FIGURE, ...SPAN, epoch: GPS },
  ],
  "plot.plotQScan": [cw.qTransform(data, SCAN), { ...FIGURE, ...SPAN, epoch: GPS, maximum: 25 }],
  ...each("analysis.", "analysisDuration analysisPrior analysisWaveform", [SETTINGS]),
  "analysis.simulatedEvent": slow([]),
  "analysis.readEvent": [
    {
      strain: [{ source: data.toNpz(), detector: "H1" }],
      noise: [{ source: psd.toNpz(), detector: "H1", kind: "psd" }],
      gps: GPS,
    },
    SETTINGS,
    download,
  ],
  "analysis.prepareAnalysis": copying([event, SETTINGS]),
  "analysis.fit": slow([prepared, { seed: 1, ...task }]),
  "analysis.sample": slow([prepared, { seed: 1, effectiveSamples: 20, maxCalls: 1e5, ...task }]),
  "analysis.describeResult": [fitted],
  ...each("analysis.", "analysisViews resultFiles", slow([prepared, fitted])),
};

export const CALLS = {
  ...WAVEFORMS,
  ...TIME_DOMAIN,
  ...POST_NEWTONIAN,
  ...CONVERSIONS,
  ...DATA,
  ...INFERENCE,
  ...POSTERIORS,
  ...RESULTS,
};

/** Objects of the package, for the wrong place, and disposed ones for the right place. */
export const STRAYS = { data, psd, model, "a prior": prior.M_c };
for (const [name, make] of Object.entries({
  likelihood: RECEIVERS.NetworkLikelihood[0],
  plan: RECEIVERS.WaveformPlan[0],
  pool: RECEIVERS.WorkerPool[0],
})) {
  const disposed = await make();
  disposed.dispose();
  STRAYS[`a disposed ${name}`] = disposed;
}
