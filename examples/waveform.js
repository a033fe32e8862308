// Two models of one binary, and how well they agree: node examples/waveform.js
import { IMRPhenomD, IMRPhenomXAS, init, match, optimalSnr, PowerSpectrum } from "chirpwave";

await init();
const frequencies = Float64Array.from({ length: 4000 }, (_, bin) => 20 + bin / 4); // Hz
const source = { m_1: 36, m_2: 29, s1_z: 0.3, s2_z: -0.2, d_L: 440, phase_c: 0, iota: 0.5 };
const [older, newer] = [new IMRPhenomD(), new IMRPhenomXAS()].map(
  (model) => model.evaluate(frequencies, source).plus,
);

const noise = PowerSpectrum.advancedLigo();
console.log(`SNR ${optimalSnr(newer, noise, frequencies).toFixed(1)}`);
console.log(`match ${match(older, newer, noise, frequencies).toFixed(2)}`); // prints match 1.00
