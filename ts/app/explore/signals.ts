/** The models of one binary in time, in frequency and as sound. */

import {
  type ComplexArray,
  Data,
  type FrequencyDomainModel,
  IMRPhenomD,
  IMRPhenomTHM,
  matchedFilter,
  type Params,
  PowerSpectrum,
  timeShift,
  waveformModels,
} from "../../index.js";
import type { Sound } from "../sound.js";
import type { Binary, ModelName } from "./settings.js";

export const F_MIN = 20;
export const F_MAX = 4096;
/** The wave's frequency at the last stable orbit, times the total mass, in Hz M_sun. */
const LAST_ORBIT = 4397;
const LEAD_SAMPLES = 512;
/** The share of a model's band over which it is faded out in time, so that its end does not ring. */
const TOP_FADE = 0.15;
const SOUND_RATE = 16384;
const SOUND_SECONDS = 5;

const totalMass = ({ m_1, m_2 }: Binary): number => m_1 + m_2;
const powerOfTwoAbove = (value: number): number => 2 ** Math.ceil(Math.log2(value));
/** A smooth step from 0 to 1. */
const rise = (x: number): number => (x <= 0 ? 0 : x >= 1 ? 1 : Math.sin((Math.PI / 2) * x) ** 2);
const withoutTides = (binary: Binary): Params => ({ ...binary, lambda_1: 0, lambda_2: 0 });

function chirpTime(binary: Binary, frequency: number): number {
  return new IMRPhenomD().chirpTime(frequency, withoutTides(binary));
}

/** A frequency below the last stable orbit's that comes at least `seconds` before the merger. */
function frequencyBefore(binary: Binary, seconds: number): number {
  let frequency = LAST_ORBIT / totalMass(binary) / 2;
  while (chirpTime(binary, frequency) < seconds) frequency *= 0.95;
  return frequency;
}

/** A model with the parameters that it takes. */
export class Signal {
  readonly #model: FrequencyDomainModel | IMRPhenomTHM;
  readonly #binary: Binary;
  readonly #params: Params;
  readonly name: ModelName;
  readonly notes: string[];
  /** The seconds from `F_MIN` to the merger. Undefined with higher modes, each of which has its own. */
  readonly duration: number | undefined;

  constructor(name: ModelName, binary: Binary) {
    // With the phase fixed near the merger, the picture does not whirl as a slider moves.
    const options = { fRef: LAST_ORBIT / totalMass(binary) / 2 };
    const model = new waveformModels[name](options);
    const hasTides = "hasTides" in model && model.hasTides;
    this.#model = model;
    this.#binary = binary;
    this.#params = { ...(hasTides ? binary : withoutTides(binary)), phase_c: 0 };
    this.name = name;
    this.duration =
      model instanceof IMRPhenomTHM ? undefined : model.chirpTime(F_MIN, this.#params);
    this.notes = model.warnings(this.#params).map(({ message }) => message);
    if (!hasTides && binary.lambda_1 + binary.lambda_2 > 0)
      this.notes.push(`${name} has no tides, and is drawn without them.`);
  }

  /** h+ at the frequencies of `gridFor`. */
  spectrum(frequencies: Float64Array): ComplexArray {
    const model = this.#model;
    if (model instanceof IMRPhenomTHM) {
      const [fMin = 0, next = 0] = frequencies;
      const band = { fMin, fMax: frequencies.at(-1) as number, deltaF: next - fMin };
      return model.spectrum(this.#params, band).plus;
    }
    const { plus } = model.evaluate(frequencies, this.#params);
    const last = this.#lastFrequency(model);
    const past = frequencies.findIndex((frequency) => frequency > last);
    return past < 0 ? plus : { re: plus.re.fill(0, past), im: plus.im.fill(0, past) };
  }

  /** h+ from three times `lead` seconds before the merger, for four times as long. */
  ending(lead: number): Data {
    const [length, deltaT] = [4 * LEAD_SAMPLES, lead / LEAD_SAMPLES];
    const model = this.#model;
    if (!(model instanceof IMRPhenomTHM))
      return this.#transformed(model, lead)
        .crop(-3 * lead, lead)
        .withTukeyWindow(0.2);
    const times = new Float64Array(length).map((_, at) => at * deltaT - 3 * lead);
    const td = model.evaluate(times, this.#params).plus;
    return new Data({ td, deltaT, startTime: -3 * lead }).withTukeyWindow(0.2);
  }

  /**
   * h+ from seven times `lead` before the merger to `lead` after it. The rest is faded out, so that
   * a short transform is enough, at a quarter of the cost of `polarizations`.
   */
  #transformed(model: FrequencyDomainModel, lead: number): Data {
    const duration = 8 * lead;
    const frequencies = new Float64Array(4 * LEAD_SAMPLES + 1).map((_, bin) => bin / duration);
    const top = Math.min(this.#lastFrequency(model), frequencies.at(-1) as number);
    const { phase } = model.amplitudeAndPhase(frequencies, this.#params);
    const { re, im } = timeShift(
      model.evaluate(frequencies, this.#params).plus,
      frequencies,
      7 * lead,
    );
    for (let bin = 1; bin < frequencies.length; bin++) {
      const turns = ((phase[bin + 1] ?? 0) - (phase[bin] as number)) / (2 * Math.PI);
      // The phase's slope tells how long before the merger a frequency comes.
      const leadsBefore = (turns * duration) / lead;
      const inTime = rise((6 - leadsBefore) / 4) * rise(2 * (1 + leadsBefore));
      const weight = inTime * rise((1 - bin / duration / top) / TOP_FADE);
      re[bin] = weight * (re[bin] as number);
      im[bin] = weight * (im[bin] as number);
    }
    return Data.fromFd({ re, im }, frequencies, { startTime: -7 * lead });
  }

  /** TaylorF2 has none of its own. */
  #lastFrequency(model: FrequencyDomainModel): number {
    const last = model.lastFrequency(this.#params);
    return Number.isFinite(last) ? last : LAST_ORBIT / totalMass(this.#binary);
  }

  /** The last seconds, seen face-on, with `shift` Hz added to every frequency. */
  sound(shift: number): Sound {
    const fMin = Math.max(F_MIN, frequencyBefore(this.#binary, SOUND_SECONDS));
    const sampling = { fMin, deltaT: 1 / SOUND_RATE };
    const { plus, cross } = this.#model.polarizations({ ...this.#params, iota: 0 }, sampling);
    const turning = plus.reduce(
      (sum, value, at) => sum + value * ((cross[at + 1] ?? 0) - (cross[at - 1] ?? 0)),
      0,
    );
    const step = (Math.sign(turning) * 2 * Math.PI * shift) / SOUND_RATE;
    const samples = plus.map(
      (value, at) => value * Math.cos(step * at) - (cross[at] as number) * Math.sin(step * at),
    );
    return { samples: samples.slice(-(SOUND_SECONDS + 1) * SOUND_RATE), rate: SOUND_RATE };
  }
}

/**
 * Even frequencies, far coarser than a long signal needs: the product of two (2,2) modes varies only
 * as fast as they differ, and that of unlike modes all but averages out.
 */
export function gridFor(binary: Binary, signals: readonly Signal[]): Float64Array {
  const durations = signals.flatMap(({ duration }) => duration ?? []);
  const lag = Math.max(...durations) - Math.min(...durations);
  const least = durations.length < signals.length ? 16 : 2;
  const seconds = powerOfTwoAbove(Math.min(64, Math.max(least, 8 * lag, totalMass(binary) / 18)));
  const fMax = Math.min(F_MAX, (16 * LAST_ORBIT) / totalMass(binary));
  const grid = new Float64Array(Math.floor((fMax - F_MIN) * seconds) + 1);
  return grid.map((_, bin) => F_MIN + bin / seconds);
}

/** The seconds before the merger that are drawn. */
export const leadOf = (binary: Binary): number => 0.25 * (totalMass(binary) / 70) ** 0.7;

/** The spectrum of `series`, moved in time and phase to lie closest to `reference`. */
function aligned(series: Data, reference: Data): ComplexArray {
  const { frequencies, fd } = series;
  const white = new PowerSpectrum({ frequencies, values: frequencies.map(() => 1) });
  const { peak } = matchedFilter(reference, fd, { psd: white });
  const { re, im } = timeShift(fd, frequencies, peak.time - reference.startTime);
  const cos = Math.cos(peak.phase);
  const sin = Math.sin(peak.phase);
  return {
    re: re.map((real, bin) => real * cos - (im[bin] as number) * sin),
    im: im.map((imaginary, bin) => imaginary * cos + (re[bin] as number) * sin),
  };
}

/** A smooth curve of `series`, on the times of `reference` and lying closest to it. */
export function curveOf(series: Data, reference: Data): Data {
  const spectrum = series === reference ? series.fd : aligned(series, reference);
  const finer = { startTime: reference.startTime, samplingFrequency: 2 * series.samplingFrequency };
  return Data.fromFd(spectrum, series.frequencies, finer);
}
