/**
 * `scripts/slurm.sh node test/released/record.js` writes one small file of each of our formats into
 * test/fixtures/released/VERSION. Run it for a release that changes a format, and keep the older folders.
 */

import { execFile } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import * as cw from "chirpwave";
import { eventRow, startGwosc } from "../io/gwosc-server.js";
import * as subjects from "./subjects.js";

const { GPS, SERVICE, SOURCE } = subjects;
if (!process.env.CHIRPWAVE_TEST_SLURM) throw new Error("Run this under scripts/slurm.sh");
const MAIN = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));
const { version } = JSON.parse(fs.readFileSync(new URL("../../package.json", import.meta.url)));
const kept = join(subjects.FIXTURES, version);
if (fs.existsSync(kept)) throw new Error(`${kept} is already recorded`);
const folder = fs.mkdtempSync(join(tmpdir(), "chirpwave-"));
process.chdir(folder);

const SETTINGS = `duration = 2
f-min = 30
f-max = 200
psd = { H1 = "curve.npz" }
prior = { M_c = [28, 32], q = 0.9, s1_z = 0, s2_z = 0, d_L = [500, 900], iota = 0.4, ra = 1, dec = -1, psi = 0.3, t_c = [-0.01, 0.01] }
`;

const psd = cw.PowerSpectrum.advancedLigo(Array.from({ length: 124 }, (_, bin) => 10 + 2 * bin));
const noise = { duration: 2, samplingFrequency: 512, startTime: GPS - 1, seed: 1, name: "H1" };
const { data } = cw.Detector.preset("H1", { data: psd.simulateData(noise) }).inject({
  waveform: new cw.IMRPhenomD(),
  parameters: SOURCE,
  triggerTime: GPS,
  fMin: 25,
});
const strain = { detector: "H1", event: "GW150914-v1", start: GPS - 1, duration: 32 };
const files = [
  { ...strain, path: "/H1.hdf5", bytes: await cw.resample(data, 4096).toBytes("hdf5") },
];
const server = await startGwosc({
  events: [eventRow("GW150914", 1, GPS, { detectors: ["H1"] })],
  files,
});
files[0].url = `${server.url}/H1.hdf5`;
const chirpwave = (...args) =>
  promisify(execFile)(process.execPath, [MAIN, ...args], {
    env: { ...process.env, CHIRPWAVE_GWOSC_URL: server.url, CHIRPWAVE_CACHE: "unkept" },
  });

async function recordSeries() {
  for (const format of subjects.SERIES_FORMATS) {
    await new cw.Data(subjects.STRAIN).toFile(`strain.${format}`);
    await new cw.PowerSpectrum(subjects.NOISE).toFile(`noise.${format}`);
    if (format !== "hdf5") await cw.writeWaveform(`waveform.${format}`, subjects.WAVEFORM);
  }
}

/** One task is done, one was fetched and then cancelled on Slurm, and one has failed. */
async function recordCampaign() {
  fs.mkdirSync("campaign");
  await data.toFile("campaign/H1.npz");
  await psd.toFile("campaign/curve.npz");
  const file = "campaign/campaign.toml";
  const slurm = '[slurm]\noptions = "--hold"\n';
  fs.writeFileSync(file, `command = "fit"\nout = "out"\ntable = "table.csv"\n${SETTINGS}${slurm}`);
  fs.writeFileSync("campaign/table.csv", `name,gps,H1\nfrom a file,${GPS},H1.npz\n`);
  await chirpwave("campaign", "run", file);
  fs.appendFileSync("campaign/table.csv", "GW150914,,\nGW999999,,\n");
  await chirpwave("campaign", "run", file, "--executor", "slurm").catch((error) => {
    if (!/1 queued, 1 failed/.test(error.stdout)) throw error;
  });
  await chirpwave("campaign", "cancel", file);
  await chirpwave("campaign", "collect", file);
  // A job's script names this checkout, and is never read again.
  for (const name of fs.readdirSync("campaign/out", { recursive: true }))
    if (/\.(sh|html)$/.test(name)) fs.rmSync(join("campaign/out", name));
}

async function recordResults() {
  fs.writeFileSync("campaign/config.toml", `inputs = ["H1.npz"]\ngps = ${GPS}\n${SETTINGS}`);
  const flags = ["--config", "campaign/config.toml", "--workers", "1", "--out"];
  await chirpwave("fit", ...flags, "fit");
  await chirpwave("sample", "--effective-samples", "10", ...flags, "sample");
  for (const out of ["fit", "sample"])
    for (const name of ["report.html", "H1.wav"]) fs.rmSync(join(out, name));
}

async function recordCache() {
  const direct = fetch;
  files[0].bytes = await new cw.Data(subjects.DOWNLOAD).toBytes("hdf5");
  files[0].url = `${SERVICE}/H1.hdf5`;
  globalThis.fetch = (url, options) => direct(url.replace(SERVICE, server.url), options);
  await cw.Data.fromEvent("GW150914", "H1", { baseUrl: SERVICE, cache: "cache" });
}

/** The state once the sampler has reached the posterior. */
async function recordCheckpoint(name, problem) {
  let [stage, bytes] = [];
  const now = performance.now;
  // A clock that runs fast has the run saved after every round.
  let ticks = 0;
  performance.now = () => ticks;
  await cw.samplePosterior(...problem, {
    ...subjects.SAMPLING,
    onProgress(progress) {
      ({ stage } = progress);
      ticks += 1e4;
    },
    checkpoint: {
      read: async () => undefined,
      async write(own) {
        if (stage === "sampling") bytes ??= own;
      },
    },
  });
  performance.now = now;
  fs.writeFileSync(name, bytes);
}

await recordSeries();
await recordCampaign();
await recordResults();
await recordCache();
await recordCheckpoint("bowl.checkpoint", subjects.bowl());
await recordCheckpoint("binary.checkpoint", await subjects.binary(folder));
await server.stop();
fs.rmSync("unkept", { recursive: true });
fs.cpSync(folder, kept, { recursive: true });
fs.rmSync(folder, { recursive: true });
