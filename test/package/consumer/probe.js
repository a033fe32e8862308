/** What every environment runs. Each must give the same answers, to the last bit. */

import {
  Data,
  Detector,
  IMRPhenomD,
  init,
  PowerSpectrum,
  samplePrior,
  TransientLikelihoodFD,
  uniform,
  WorkerPool,
} from "chirpwave";
import { plotSpectrum } from "chirpwave/plot";
import { getMAndEta } from "chirpwave/pn";

const SKY = { ra: 1.7, dec: -1.2, psi: 0.8, t_c: 0 };
const SOURCE = { M_c: 28, q: 0.8, s1_z: 0, s2_z: 0, d_L: 900, phase_c: 0, iota: 0.4, ...SKY };
const TRIGGER = 1126259462;

const codeOf = (call) =>
  (async () => call())().then(
    () => "no error",
    (error) => error.code ?? String(error),
  );

/** The strain goes through an HDF5 file. */
async function detector(name, psd, waveform) {
  const span = { duration: 4, samplingFrequency: 1024, startTime: TRIGGER - 2 };
  const noise = Detector.preset(name, { data: psd.simulateData({ ...span, seed: 1, name }) });
  const { data } = noise.inject({ waveform, parameters: SOURCE, triggerTime: TRIGGER });
  const file = new Blob([await data.toBytes("hdf5")]);
  return Detector.preset(name, { data: await Data.fromFile(file), psd });
}

/** The wasm memory is no part of the API, so it is caught as it is made. */
async function initWatchingMemory() {
  const { instantiate, Instance } = WebAssembly;
  let memory;
  const watched = (instance) => {
    memory = instance.exports.memory;
    return instance;
  };
  WebAssembly.instantiate = async (...args) => watched(await instantiate(...args));
  WebAssembly.Instance = new Proxy(Instance, {
    construct: (_, args) => watched(new Instance(...args)),
  });
  await init();
  Object.assign(WebAssembly, { instantiate, Instance });
  return () => memory.buffer.byteLength;
}

function memoryChecks(memorySize, options) {
  const narrow = new TransientLikelihoodFD({ ...options, fMax: 30 });
  narrow.evaluate(SOURCE);
  const before = memorySize();
  for (let call = 0; call < 100_000; call++) narrow.evaluate({ ...SOURCE, M_c: 20 + call / 1e4 });
  const growthInLoop = memorySize() - before;

  const old = options.waveform.evaluate([20, 30], SOURCE).plus.re;
  const copy = String(old);
  options.waveform.plan(Float64Array.from({ length: before / 8 }, (_, bin) => bin)).dispose();
  return { growthInLoop, hasGrown: memorySize() > before, isOldIntact: String(old) === copy };
}

async function poolChecks(likelihood, columns, kill) {
  const pool = await WorkerPool.create({ size: 1 });
  const remote = await pool.load(likelihood);
  const afterBadCall = [await codeOf(() => remote.evaluate({ ...SOURCE, q: -1 }))];
  afterBadCall.push((await remote.evaluate(SOURCE)) === likelihood.evaluate(SOURCE));

  const doomed = remote.evaluateBatch({ ...SOURCE, q: new Float64Array(200_000).fill(0.5) });
  kill(pool.scheduler.threads[0].handle);
  const afterDeath = [await codeOf(() => doomed)];
  // This call is sent before the new worker has loaded.
  afterDeath.push((await remote.evaluate(SOURCE)) === likelihood.evaluate(SOURCE));

  const pending = remote.evaluateBatch(columns);
  pool.dispose();
  return { afterBadCall, afterDeath, afterDisposal: await codeOf(() => pending) };
}

/** `kill` makes a worker die. */
export async function probe(kill) {
  const beforeInit = await codeOf(() => new IMRPhenomD().plan([20]));
  const memorySize = await initWatchingMemory();
  const [psd, waveform] = [PowerSpectrum.advancedLigo(), new IMRPhenomD()];
  const detectors = [await detector("H1", psd, waveform), await detector("L1", psd, waveform)];
  const options = { detectors, waveform, triggerTime: TRIGGER, fMin: 20, fMax: 400 };
  const likelihood = new TransientLikelihoodFD(options);
  const columns = { ...SOURCE, ...samplePrior({ M_c: uniform(25, 31) }, 64, { seed: 1 }) };

  // This pool is never disposed.
  const remote = await (await WorkerPool.create({ size: 2 })).load(likelihood);
  const pooled = [...(await remote.evaluateBatch(columns))];
  return {
    pooled,
    direct: [...likelihood.evaluateBatch(columns)],
    checks: {
      beforeInit,
      ...memoryChecks(memorySize, options),
      ...(await poolChecks(likelihood, columns, kill)),
      plot: plotSpectrum(psd).includes("<svg"),
      totalMass: getMAndEta({ m_1: 30, m_2: 10 }).M,
      isIsolated: globalThis.crossOriginIsolated === true,
    },
  };
}
