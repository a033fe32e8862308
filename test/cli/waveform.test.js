import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { horizon, IMRPhenomD, IMRPhenomTHM, PowerSpectrum, sourceSnr } from "chirpwave";
import { unzipSync } from "fflate";
import { afterAll, expect, test } from "vitest";
import { dataFile, describeShared } from "../shared.js";

const MAIN = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));
const cwd = mkdtempSync(join(tmpdir(), "chirpwave-"));
afterAll(() => rmSync(cwd, { recursive: true }));
const run = (line, ...more) =>
  spawnSync(process.execPath, [MAIN, ...line.split(" "), ...more], { cwd, encoding: "utf8" });
const SOURCE = { m_1: 40, m_2: 20, s1_z: 0, s2_z: 0, d_L: 100, phase_c: 0, iota: 1 };

test("waveform prints the library's numbers, and writes them as .npz, sound and a picture", () => {
  const model = new IMRPhenomTHM({ fRef: 30 });
  const { times, plus, cross } = model.polarizations(SOURCE, { fMin: 30, deltaT: 1 / 4096 });
  const line = "waveform m_1=40 m_2=20 iota=1 --f-min 30";
  const rows = run(line).stdout.trim().split("\n").slice(2);
  expect(rows).toEqual(Array.from(times, (time, i) => `${time} ${plus[i]} ${cross[i]}`));
  const [npz, wav, svg] = ["npz", "wav", "svg"].map((ending) => {
    expect(run(`${line} --out h.${ending}`).status).toBe(0);
    return readFileSync(join(cwd, `h.${ending}`));
  });
  expect(new Float64Array(unzipSync(npz)["cross.npy"].slice(-8 * cross.length).buffer)).toEqual(
    cross,
  );
  expect([wav.readUInt32LE(24), wav.length]).toEqual([4096, 44 + 2 * plus.length]);
  expect(`${svg}`).toMatch(/<svg.*IMRPhenomTHM: m_1=40/s);
});

test.each(["IMRPhenomXAS", "postnewtonian"])("waveform offers %s", (model) => {
  const { stdout } = run(`waveform m_1=40 m_2=20 --model ${model} --observation-time 0.25`);
  expect(stdout.trim().split("\n").length).toBe(2 + 1024);
});

test.each([
  ["waveform m1=40 m_2=20", /"m1=40" is no parameter/],
  ["waveform m_1=40 m_2=20 --out h.png", /\.svg/],
  ["waveform m_1=40 m_2=20 --modes 32", /no mode \(3,2\)/],
  ["waveform m_1=40 m_2=20 --out none/h.svg", /cannot be written/],
  ["snr m_1=40 m_2=20 --psd none.txt", /none\.txt/],
])("%s is refused in one line", (line, words) => {
  const { status, stderr } = run(line);
  expect([status, stderr.trim().split("\n").length]).toEqual([1, 1]);
  expect(stderr).toMatch(words);
});

const HOLES = "waveform m_1=36 m_2=29 --out h.npz";

test.each([
  [`${HOLES} --model IMRPhenomD --observation-time 0.1`, /--observation-time.* after the peak/],
  [`${HOLES} --observation-time 0.1`, /--observation-time.* after the peak/],
  [`${HOLES} --model PostNewtonian --observation-time 0.01`, /after the peak/],
  [`${HOLES} --model IMRPhenomD --sampling-frequency 128`, /--delta-t .* too coarse/],
  ["waveform m_1=2e6 m_2=1e6", /Give a lower --f-min/],
  ["waveform m_1=36 m_2=29 --f-ref 900", /Give a lower --f-ref/],
  ["snr m_1=30 m_2=30 --model PostNewtonian", /warning: .* overstates/],
  ["snr m_1=1e6 m_2=1e6", /warning: .* out of band/],
  ["snr m_1=300 m_2=200 --model IMRPhenomTHM", /can take minutes/],
])("%s says what to know", (line, words) => {
  expect(run(line).stderr).toMatch(words);
});

test.each([
  `${HOLES} --observation-time 0.3`,
  `${HOLES} --model IMRPhenomD --observation-time 1 --sampling-frequency 1024`,
  "snr m_1=30 m_2=30",
])("%s has no warning", (line) => {
  const { status, stderr } = run(line);
  expect([status, stderr.includes("warning")]).toEqual([0, false]);
});

test("snr prints the library's figures", () => {
  const result = JSON.parse(run("snr m_1_source=40 m_2_source=20 redshift=0.3 --json").stdout);
  const source = { m_1_source: 40, m_2_source: 20, s1_z: 0, s2_z: 0, redshift: 0.3 };
  const given = [new IMRPhenomD(), source, PowerSpectrum.advancedLigo()];
  expect(result.snr).toBeCloseTo(sourceSnr(...given), 6);
  expect(result.horizon.redshift).toBeCloseTo(horizon(...given).redshift, 5);
  expect(run("snr m_1=1.4 m_2=1.4").stdout).toMatch(/horizon +47\d.*range +18\d/s);
});

describeShared("GW150914", () => {
  test("is fitted by IMRPhenomTHM to an SNR within 1 of IMRPhenomD's", () => {
    const files = ["H-H1", "L-L1"].map((site) =>
      dataFile(`strain/${site}_LOSC_4_V2-1126259446-32.hdf5`),
    );
    const [thm, dominant] = ["IMRPhenomTHM", "IMRPhenomD"].map((model) => {
      const line = `fit --gps 1126259462.4 --prior M_c=20:40 --f-max 512 --json --model ${model}`;
      return JSON.parse(run(line, ...files).stdout).networkSnr;
    });
    expect(Math.abs(thm - dominant)).toBeLessThan(1);
  });
});
