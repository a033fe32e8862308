/** Computes what Explore draws. */

import { expose } from "comlink";
import {
  type ComplexArray,
  type Data,
  init,
  match,
  optimalSnr,
  PowerSpectrum,
} from "../../index.js";
import type { Sound } from "../sound.js";
import { messageOf } from "../threads.js";
import type { Points } from "./chart.js";
import type { Binary, ModelName, Settings } from "./settings.js";
import { curveOf, F_MAX, F_MIN, gridFor, leadOf, Signal } from "./signals.js";

export interface Trace {
  readonly name: ModelName;
  readonly snr: number;
  /** With the first trace. */
  readonly match: number | undefined;
  readonly time: Points;
  readonly frequency: Points;
}

export interface Comparison {
  readonly traces: readonly Trace[];
  readonly noise: Points;
  /** The times and the frequencies to show. */
  readonly span: readonly [number, number];
  readonly band: readonly [number, number];
  /** The models' warnings, and why any model has no trace. */
  readonly notes: readonly string[];
}

const CELLS = 600;
const CELL_RATIO = (F_MAX / F_MIN) ** (1 / CELLS);

/** 2 sqrt(f) |h|, which has the units of the noise's amplitude, averaged in cells of equal ratio. */
function amplitudes(frequencies: Float64Array, { re, im }: ComplexArray): Points {
  const [x, y]: [number[], number[]] = [[], []];
  let [first, power] = [0, 0];
  for (let bin = 0; bin < frequencies.length; bin++) {
    const frequency = frequencies[bin] as number;
    power += 4 * frequency * ((re[bin] as number) ** 2 + (im[bin] as number) ** 2);
    const lowest = frequencies[first] as number;
    if ((frequencies[bin + 1] ?? Infinity) < lowest * CELL_RATIO) continue;
    x.push((lowest + frequency) / 2);
    y.push(Math.sqrt(power / (bin + 1 - first)));
    [first, power] = [bin + 1, 0];
  }
  return { x, y };
}

function noiseCurve(): Points {
  const x = Array.from({ length: CELLS + 1 }, (_, cell) => F_MIN * CELL_RATIO ** cell);
  return { x, y: PowerSpectrum.advancedLigo(x).values.map(Math.sqrt) };
}

function compare({ binary, models }: Settings): Comparison {
  const notes: string[] = [];
  const unlessRefused = <T>(name: ModelName, make: () => T): T[] => {
    try {
      return [make()];
    } catch (error) {
      notes.push(`${name} is not drawn. ${messageOf(error)}`);
      return [];
    }
  };
  const signals = models.flatMap((name) => unlessRefused(name, () => new Signal(name, binary)));
  const frequencies = gridFor(binary, signals);
  const lead = leadOf(binary);
  const deltaF = (frequencies[1] as number) - F_MIN;
  const span = [-lead, 0.2 * lead] as const;
  // Half of the first bin lies below the band.
  const psd = PowerSpectrum.advancedLigo(frequencies).values.slice();
  psd[0] = 2 * (psd[0] as number);
  let first: { spectrum: ComplexArray; ending: Data } | undefined;
  const traceOf = (signal: Signal): Trace => {
    const spectrum = signal.spectrum(frequencies);
    if (!spectrum.re.some(Boolean)) throw new Error(`It ends below ${F_MIN} Hz.`);
    const ending = signal.ending(lead);
    const curve = curveOf(ending, first?.ending ?? ending).crop(...span);
    const trace = {
      name: signal.name,
      snr: optimalSnr(spectrum, psd, deltaF),
      match: first && match(first.spectrum, spectrum, psd, deltaF),
      time: { x: curve.times, y: curve.td },
      frequency: amplitudes(frequencies, spectrum),
    };
    notes.push(...signal.notes);
    first ??= { spectrum, ending };
    return trace;
  };
  const traces = signals.flatMap((signal) => unlessRefused(signal.name, () => traceOf(signal)));
  return { traces, noise: noiseCurve(), span, band: [F_MIN, F_MAX], notes };
}

const api = {
  async compare(settings: Settings): Promise<Comparison> {
    await init();
    return compare(settings);
  },

  async sound(name: ModelName, binary: Binary, shift: number): Promise<Sound> {
    await init();
    return new Signal(name, binary).sound(shift);
  },
};

export type ExploreApi = typeof api;
expose(api);
