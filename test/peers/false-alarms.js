/**
 * node test/peers/false-alarms.js [COUNT]: how often `chirpwave fit` calls noise significant.
 *
 * Half of COUNT fits, 40 by default, are to the 128 s of real H1 noise in the shared data, and half
 * to 32 s of simulated noise in two detectors. It fails if more than 1 in 20 are significant.
 */

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { init, PowerSpectrum } from "chirpwave";

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const half = Math.ceil(Number(process.argv[2] ?? 40) / 2);
const folder = mkdtempSync(join(tmpdir(), "chirpwave-noise-"));

function fit(label, files, gps) {
  const args = [path("../../dist/cli/main.js"), "fit", ...files, "--gps", gps, "--json"];
  const result = JSON.parse(
    execFileSync(process.execPath, args, { stdio: ["ignore", "pipe", "ignore"] }),
  );
  console.log(
    `${label}: ln L ${result.logLikelihood.toFixed(1)}, threshold ${result.noiseThreshold.toFixed(1)}`,
  );
  return result.significant;
}

async function simulatedFiles(seed) {
  const files = ["H1", "L1"].map((name) => ({ name, file: join(folder, `${name}.npz`) }));
  for (const { name, file } of files) {
    await PowerSpectrum.advancedLigo()
      .simulateData({ duration: 32, samplingFrequency: 4096, startTime: 1e9, seed, name })
      .toFile(file);
  }
  return files.map(({ file }) => file);
}

await init();
let alarms = 0;
for (let index = 0; index < half; index++) {
  const gps = 1126259494 + 21.3 + (100 * index) / half;
  alarms += fit(
    `H1 at ${gps}`,
    [`H1=${path("../../../shared/data/strain/H1-1126259494-128-4096Hz.hdf5")}`],
    gps,
  );
  alarms += fit(`simulated, seed ${100 + index}`, await simulatedFiles(100 + index), 1e9 + 16.4);
}
rmSync(folder, { recursive: true });
console.log(`${alarms} of ${2 * half} fits to noise were significant.`);
process.exitCode = alarms > half / 10 ? 1 : 0;
