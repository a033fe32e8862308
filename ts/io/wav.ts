/** Sound as 16-bit PCM in a RIFF WAVE file. */

import { invalid } from "../arguments.js";

const HEADER = 44;
/** The loudest sample is this much of full scale. */
const PEAK = 0.9;

export function encodeWav(
  samples: Float64Array,
  samplingFrequency: number,
): Uint8Array<ArrayBuffer> {
  const rate = Math.round(samplingFrequency);
  if (Math.abs(rate / samplingFrequency - 1) > 1e-9 || rate > 2 ** 30) {
    throw invalid("The sampling frequency", samplingFrequency, "data with a whole number of Hz");
  }
  const bytes = new Uint8Array(HEADER + 2 * samples.length);
  const view = new DataView(bytes.buffer);
  const tags = { 0: "RIFF", 8: "WAVEfmt ", 36: "data" };
  for (const [at, tag] of Object.entries(tags))
    bytes.set(new TextEncoder().encode(tag), Number(at));
  // Sizes of the chunks; samples and bytes a second.
  const longs = { 4: bytes.length - 8, 16: 16, 40: bytes.length - HEADER, 24: rate, 28: 2 * rate };
  for (const [at, value] of Object.entries(longs)) view.setUint32(Number(at), value, true);
  // PCM; one channel; bytes and bits a sample.
  const shorts = { 20: 1, 22: 1, 32: 2, 34: 16 };
  for (const [at, value] of Object.entries(shorts)) view.setUint16(Number(at), value, true);
  const loudest = samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0) || 1;
  for (let index = 0; index < samples.length; index++) {
    const level = (PEAK * (samples[index] as number)) / loudest;
    view.setInt16(HEADER + 2 * index, Math.round(32767 * level), true);
  }
  return bytes;
}
