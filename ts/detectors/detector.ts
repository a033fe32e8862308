import { finite, floats, invalid, knownOptions, oneOf, record } from "../arguments.js";
import { LATITUDE } from "../conversions/columns.js";
import { type Data, PowerSpectrum, requireData } from "../data/data.js";
import { type Wasm, wasm } from "../runtime/wasm.js";
import type { ComplexArray, Params, Polarizations } from "../types.js";
import { delayedSum } from "../waveforms/series.js";
import { type Injection, injected } from "./injection.js";
import { type DetectorName, type Geometry, SITES } from "./sites.js";
import { gpsOf } from "./time.js";

export interface Observations {
  readonly data?: Data | undefined;
  readonly psd?: PowerSpectrum | undefined;
}

export interface DetectorInit extends Observations {
  readonly name: string;
  readonly geometry: Geometry;
}

/** A direction in radians, at a GPS time. */
export interface SkyPosition {
  readonly ra: number;
  readonly dec: number;
  readonly gps: number;
}

/** @internal F+ and Fx, and the time of arrival in seconds after the trigger. */
export interface Arrival {
  readonly pattern: readonly [number, number];
  readonly time: number;
}

/** A ground-based interferometer, with its data and its noise if they are known. It is immutable. */
export class Detector {
  static readonly presetNames = Object.freeze(Object.keys(SITES)) as readonly DetectorName[];

  readonly name: string;
  readonly geometry: Geometry;
  readonly data: Data | undefined;
  readonly psd: PowerSpectrum | undefined;

  constructor(init: DetectorInit) {
    const { name, geometry, data, psd } = knownOptions("Detector", init, [
      "name",
      "geometry",
      "data",
      "psd",
    ]);
    if (typeof name !== "string" || !name) throw invalid("name", name, "a name such as H1");
    if (psd !== undefined && !(psd instanceof PowerSpectrum))
      throw invalid("psd", psd, "a PowerSpectrum");
    const keys = Object.keys(SITES.H1) as (keyof Geometry)[];
    for (const key of keys) finite(key, knownOptions("geometry", geometry, keys)[key]);
    latitudeOf("latitude", geometry.latitude);
    if (Math.abs(geometry.elevation) > 1e5)
      throw invalid("elevation", geometry.elevation, "metres, within 100 km");
    this.name = name;
    this.geometry = Object.freeze({ ...geometry });
    this.data = data === undefined ? undefined : requireData("data", data);
    this.psd = psd;
    Object.freeze(this);
  }

  /** H1, L1, V1, K1, G1, CE, ET1, ET2 or ET3. */
  static preset(name: string, observations: Observations = {}): Detector {
    const geometry = SITES[oneOf("The detector", name, Detector.presetNames)];
    return new Detector({
      name,
      geometry,
      ...knownOptions("Detector.preset", observations, ["data", "psd"]),
    });
  }

  /** The same detector with other data or noise. */
  with(observations: Observations): Detector {
    return new Detector({ ...this, ...knownOptions("with", observations, ["data", "psd"]) });
  }

  /** One line with its name, and its data and noise if it has them. */
  toString(): string {
    return [`Detector ${this.name}`, this.data, this.psd].filter(Boolean).join("; ");
  }

  /** The vertex in the Earth's frame, in metres. */
  get position(): [number, number, number] {
    return [...wasm().sitePosition(this.geometry)] as [number, number, number];
  }

  /** F+ and Fx, for wavelengths much longer than the arms. */
  antennaPattern(source: SkyPosition & { readonly psi: number }): { plus: number; cross: number } {
    const { plus, cross } = this.#see(record("The source", source), gpsOf("gps", source.gps), 0);
    return { plus, cross };
  }

  /** How much later a wave arrives here than at the geocentre, in seconds. */
  delayFromGeocenter(source: SkyPosition): number {
    return this.#see({ ...record("The source", source), psi: 0 }, gpsOf("gps", source.gps), 0)
      .delay;
  }

  /**
   * The strain here, from h+ and hx and the `ra`, `dec`, `psi` and `t_c` of `params`. Its origin of
   * time is `startTime`, by default the trigger time.
   */
  project(
    frequencies: ArrayLike<number>,
    polarizations: Polarizations,
    params: Params,
    times: { readonly triggerTime: number; readonly startTime?: number | undefined },
  ): ComplexArray {
    const { triggerTime, startTime = triggerTime } = knownOptions("project", times, [
      "triggerTime",
      "startTime",
    ]);
    const { pattern, time } = this.arrival(params, triggerTime);
    const { plus, cross } = record("polarizations", polarizations);
    const delay = triggerTime - gpsOf("startTime", startTime) + time;
    return delayedSum({ plus, cross }, pattern, floats("frequencies", frequencies), delay);
  }

  /** The same detector with a signal added to its data. What lies outside the data is left out. */
  inject(injection: Injection): Detector {
    return this.with({ data: injected(this, injection) });
  }

  /** @internal */
  arrival(params: Params, triggerTime: number): Arrival {
    const time = finite("t_c", record("params", params).t_c);
    const { plus, cross, delay } = this.#see(params, gpsOf("triggerTime", triggerTime), time);
    return { pattern: [plus, cross], time: time + delay };
  }

  #see(
    { ra, dec, psi }: Partial<Record<"ra" | "dec" | "psi", number>>,
    gps: number,
    offset: number,
  ): Wasm.SiteResponse {
    const angles = [finite("ra", ra), latitudeOf("dec", dec), finite("psi", psi)] as const;
    return wasm().siteResponse(this.geometry, ...angles, gps, offset);
  }
}

function latitudeOf(name: string, value: unknown): number {
  const [, pole, wanted] = LATITUDE;
  if (typeof value === "number" && Math.abs(value) <= pole) return value;
  throw invalid(name, value, wanted);
}

/** One or more detectors with different names. */
export function detectorsOf(detectors: readonly Detector[]): readonly [Detector, ...Detector[]] {
  if (!Array.isArray(detectors) || detectors.length === 0 || detectors.length > 32) {
    throw invalid("detectors", detectors, "an array of 1 to 32 detectors");
  }
  detectors.forEach((detector: unknown, index) => {
    if (!(detector instanceof Detector))
      throw invalid(`detectors[${index}]`, detector, "a Detector");
    if (detectors.findIndex(({ name }) => name === detector.name) === index) return;
    throw invalid(`The name of detectors[${index}]`, detector.name, "each detector once");
  });
  return Object.freeze([...detectors]) as unknown as readonly [Detector, ...Detector[]];
}
