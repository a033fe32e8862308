// A strain file's loudest moment, and its Q-scan as scan.svg: node examples/strain.js [FILE]
import { writeFile } from "node:fs/promises";
import { Data, Detector, IMRPhenomD, init, PowerSpectrum, qTransform } from "chirpwave";
import { plotQScan } from "chirpwave/plot";

/** Without a file of your own: an HDF5 file of noise, with a merger in the middle. */
function simulatedFile() {
  const span = { duration: 32, samplingFrequency: 2048, startTime: 1e9 };
  const data = PowerSpectrum.advancedLigo().simulateData({ ...span, seed: 1, name: "H1" });
  const binary = { m_1: 36, m_2: 29, s1_z: 0, s2_z: 0, d_L: 600, iota: 0, phase_c: 0 };
  const parameters = { ...binary, ra: 1, dec: 1, psi: 0, t_c: 0 };
  const signal = { waveform: new IMRPhenomD(), parameters, triggerTime: 1e9 + 16 };
  return Detector.preset("H1", { data }).inject(signal).data.toBytes("hdf5");
}

await init();
const data = await Data.fromFile(process.argv[2] ?? (await simulatedFile()));
const { time } = qTransform(data).peak;
console.log(`GPS ${Math.round(time)}`); // prints GPS 1000000016

const scan = qTransform(data, { start: time - 0.4, end: time + 0.2 });
await writeFile("scan.svg", plotQScan(scan, { epoch: time }));
