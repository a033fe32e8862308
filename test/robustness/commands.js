/** Every command with quick settings, and folders to run it in. */

import { spawn } from "node:child_process";
import * as fs from "node:fs";
import { join } from "node:path";
import { Detector, IMRPhenomD, PowerSpectrum } from "chirpwave";
import { beforeAll, expect } from "vitest";
import { drawn, QUICK } from "../campaign/campaigns.js";
import { ROOT, scratchFolder } from "../processes.js";

export const root = scratchFolder();
export const GPS = 1126259462;
const [CONFIG, STRAIN, FINISHED] = ["quick.toml", "H1.npz", "finished"].map((name) =>
  join(root, name),
);
const BINARY = ["m_1=36", "m_2=29"];
const RESULTS = ["H1.wav", "report.html", "result.json"];
const built = (folder) => fs.readdirSync(join(ROOT, "dist", folder));
const PAGE = [
  ...built("app"),
  ...built("browser").map((name) => `chirpwave/${name}`),
  "settings.json",
].sort();
export const CAMPAIGN = (verb) => ["campaign", verb, "campaign.toml"];

/** The commands that write files, and the names that these get in the folder `out`. */
export const WRITERS = {
  fit: [["fit", "--config", CONFIG, "--out", "out", "--overwrite"], RESULTS],
  sample: [
    ["sample", "--config", CONFIG, "--out", "out", "--overwrite"],
    [...RESULTS, "bilby_result.json", "samples.csv"].sort(),
  ],
  "waveform as text": [["waveform", ...BINARY, "--out", "out/h.txt"], ["h.txt"]],
  "waveform as a picture": [["waveform", ...BINARY, "--out", "out/h.svg"], ["h.svg"]],
  app: [["app", "--out", "out", "--overwrite"], PAGE],
};
const PRINTERS = {
  waveform: ["waveform", ...BINARY, "--f-min", "10"],
  snr: ["snr", ...BINARY],
  info: ["info", STRAIN, STRAIN],
  "campaign status": CAMPAIGN("status"),
  "campaign cancel": CAMPAIGN("cancel"),
  "campaign collect": CAMPAIGN("collect"),
};
export const writers = Object.entries(WRITERS).map(([name, [args, files]]) => ({
  name,
  args,
  files,
}));
export const printers = Object.entries(PRINTERS).map(([name, args]) => ({ name, args }));

/** `before` is a command of the shell that starts it. */
export function start(cwd, args, { before = ":", env = {} } = {}) {
  const words = [
    `${before}; exec "$@"`,
    "sh",
    process.execPath,
    join(ROOT, "dist/cli/main.js"),
    ...args,
  ];
  const child = spawn("sh", ["-c", ...words], {
    cwd,
    env: { ...process.env, CHIRPWAVE_GWOSC_URL: "http://127.0.0.1:1", ...env },
    timeout: 150_000,
    killSignal: "SIGKILL",
  });
  let stderr = "";
  child.stdout.resume();
  child.stderr.on("data", (text) => (stderr += text));
  child.ended = new Promise((resolve) =>
    child.on("close", (code, signal) => resolve({ code: code ?? signal, stderr })),
  );
  return child;
}

export function expectEnd({ code, stderr }, wanted, words = /^/) {
  expect(code, stderr).toBe(wanted);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(stderr).toMatch(words);
}

export const contentOf = (cwd) =>
  Object.fromEntries(
    fs
      .readdirSync(join(cwd, "out"), { recursive: true })
      .filter((name) => name !== "checkpoint.bin" && fs.statSync(join(cwd, "out", name)).isFile())
      .sort()
      .map((name) => [name, fs.readFileSync(join(cwd, "out", name), "latin1")]),
  );

/** A folder in which an earlier run has left these files. */
export function withOld(files) {
  const cwd = fs.mkdtempSync(join(root, "case-"));
  fs.mkdirSync(join(cwd, "out/chirpwave"), { recursive: true });
  for (const name of files) fs.writeFileSync(join(cwd, "out", name), "old");
  return [cwd, contentOf(cwd)];
}

export function withCampaign(isFinished) {
  const cwd = fs.mkdtempSync(join(root, "case-"));
  if (isFinished) fs.cpSync(FINISHED, cwd, { recursive: true });
  fs.writeFileSync(join(cwd, "campaign.toml"), drawn(1));
  return cwd;
}

export let strain;
beforeAll(async () => {
  const psd = PowerSpectrum.advancedLigo();
  const data = psd.simulateData({
    duration: 32,
    samplingFrequency: 4096,
    startTime: GPS - 16,
    seed: 1,
    name: "H1",
  });
  const parameters = {
    M_c: 30,
    q: 0.9,
    s1_z: 0,
    s2_z: 0,
    d_L: 800,
    iota: 0.4,
    phase_c: 0,
    ra: 1,
    dec: -1,
    psi: 0.3,
    t_c: 0,
  };
  strain = Detector.preset("H1", { data }).inject({
    waveform: new IMRPhenomD(),
    parameters,
    triggerTime: GPS,
  }).data;
  await strain.toFile(STRAIN);
  fs.writeFileSync(
    CONFIG,
    `inputs = ["H1.npz"]\ngps = ${GPS}\nworkers = 1\neffective-samples = 50\n${QUICK}`,
  );
  const cwd = withCampaign(false);
  expectEnd(await start(cwd, CAMPAIGN("run")).ended, 0);
  fs.renameSync(cwd, FINISHED);
});
