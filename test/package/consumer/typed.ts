import {
  ChirpwaveError,
  Data,
  Detector,
  type ErrorCode,
  IMRPhenomD,
  init,
  PowerSpectrum,
  TransientLikelihoodFD,
  WorkerPool,
} from "chirpwave";
import * as analysis from "chirpwave/analysis";
import * as phenomt from "chirpwave/phenomt";
import { plotSpectrum } from "chirpwave/plot";
import * as pn from "chirpwave/pn";
import { mergerFrequency } from "chirpwave/tidal";

await init({ wasm: new Uint8Array() });
const waveform = new IMRPhenomD({ fRef: 20 });
const psd = PowerSpectrum.advancedLigo();
const detectors = [Detector.preset("H1", { data: await Data.fromFile("H1.hdf5"), psd })];
const likelihood = new TransientLikelihoodFD({
  detectors,
  waveform,
  triggerTime: 0,
  fMin: 20,
  fMax: 512,
});
using pool = await WorkerPool.create();
const remote = await pool.load(likelihood);

export const values: Float64Array = await remote.evaluateBatch({ M_c: Float64Array.of(30), q: 1 });
export const svg: string = plotSpectrum(psd);
export const numbers: number[] = [pn.getMAndEta({ m_1: 1, m_2: 1 }).eta, mergerFrequency({})];
export const names: string[] = Object.keys({ ...analysis, ...phenomt });
export const codeOf = (error: unknown): ErrorCode | false =>
  error instanceof ChirpwaveError && error.code;

// @ts-expect-error: a frequency is a number
new IMRPhenomD({ fRef: "20" });
// @ts-expect-error: a remote call gives a promise
export const value: number = remote.evaluate({});
// @ts-expect-error: the scheduler is internal
pool.scheduler;
