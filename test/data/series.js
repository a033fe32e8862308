/** Signals and files that the tests of the data layer share. */

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Data, PowerSpectrum } from "chirpwave";
import { afterAll } from "vitest";

export const tabulate = (length, value) => Float64Array.from({ length }, (_, i) => value(i));

/** Data that is `formula` of the seconds since its start. */
export const sampled = (formula, { duration, rate, startTime = 0, name }) =>
  new Data({
    td: tabulate(duration * rate, (i) => formula(i / rate)),
    deltaT: 1 / rate,
    startTime,
    name,
  });

export const flatPsd = (power, fMax) =>
  new PowerSpectrum({ frequencies: [0, fMax], values: [power, power] });

/** Gaussian noise of unit variance. */
export const whiteNoise = (duration, rate, seed) =>
  flatPsd(2 / rate, rate / 2).simulateData({ duration, samplingFrequency: rate, seed });

export const mean = (values) => values.reduce((sum, x) => sum + x, 0) / values.length;

/** Makes paths in a folder that is removed after the file's tests. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "chirpwave-test-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (name = "") => join(folder, name);
}
