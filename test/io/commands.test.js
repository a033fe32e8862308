/** The command line's share of the data layer: events, several files, --out and info. */

import { execFile } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Data, Detector, IMRPhenomD, PowerSpectrum } from "chirpwave";
import { beforeAll, describe, expect, test } from "vitest";
import { scratchFolder } from "../data/series.js";
import { expectWithin } from "../expectations.js";
import { dataFile, describeShared } from "../shared.js";
import { fixture, table } from "./files.js";
import { busy, dropped, emptyReply, eventRow, startGwosc } from "./gwosc-server.js";

const MAIN = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));
const scratch = scratchFolder();

/** Unless a test says where GWOSC is, it is nowhere. */
function run(words, gwosc = "nowhere") {
  const env = { ...process.env, CHIRPWAVE_GWOSC_URL: gwosc, CHIRPWAVE_CACHE: scratch("cache") };
  return new Promise((resolve) => {
    execFile(process.execPath, [MAIN, ...words], { cwd: scratch(), env }, (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, stdout, stderr }),
    );
  });
}

async function resultOf(words, gwosc) {
  const { status, stdout, stderr } = await run([...words, "--json"], gwosc);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

async function expectRefusal(words, part) {
  const { status, stderr } = await run(words);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^chirpwave: [^\n]+\n$/)]);
  expect(stderr).toMatch(part);
}

describe("a signal in 400 s of noise", () => {
  const [START, GPS] = [1e9, 1e9 + 200.4];
  const FIT = ["fit", "--gps", String(GPS), "--prior", "M_c=25:35", "--workers", "1"];
  let whole;

  beforeAll(async () => {
    const psd = PowerSpectrum.advancedLigo();
    const noise = psd.simulateData({
      duration: 400,
      samplingFrequency: 1024,
      startTime: START,
      seed: 1,
      name: "H1",
    });
    const angles = { iota: 0, phase_c: 0, ra: 1, dec: 1, psi: 0 };
    const parameters = { M_c: 30, q: 1, s1_z: 0, s2_z: 0, d_L: 300, t_c: 0, ...angles };
    const { data } = Detector.preset("H1", { data: noise }).inject({
      waveform: new IMRPhenomD(),
      parameters,
      triggerTime: GPS,
      fMin: 15,
    });
    mkdirSync(scratch("downloads"));
    await data.toFile(scratch("whole.hdf5"));
    await data.crop(START, START + 200).toFile(scratch("downloads/early.npz"));
    await data.crop(START + 200, START + 400).toFile(scratch("downloads/late.hdf5"));
    await data.crop(START + 184, START + 216).toFile(scratch("downloads/short.npz"));
    await new Data({ td: [1, 2], deltaT: 1, name: "V1" }).toFile(scratch("downloads/other.npz"));
    writeFileSync(scratch("downloads/notes.txt"), "Fetched on Monday.\n");
    const rows = [...psd.frequencies].map((f, row) => [f, 4 * psd.values[row], psd.values[row]]);
    writeFileSync(scratch("curves.csv"), table([["f", "Livingston", "Hanford"], ...rows], ","));
    whole = await resultOf([...FIT, "whole.hdf5", "--out", "out/first"]);
  });

  test("is fitted alike from one file, from two, and from their folder", async () => {
    expect(whole.significant).toBe(true);
    expect(await resultOf([...FIT, "downloads/late.hdf5", "downloads/early.npz"])).toEqual(whole);
    expect(await resultOf([...FIT, "downloads"])).toEqual(whole);
  });

  test("takes its noise from the column of its detector, or the one named", async () => {
    const snrWith = async (curve) =>
      (await resultOf([...FIT, "whole.hdf5", "--psd", curve])).networkSnr;
    expectWithin((await snrWith("H1=curves.csv")) / (await snrWith("H1=curves.csv#1")), 2, 0.01);
    await expectRefusal(
      [...FIT, "whole.hdf5", "--psd", "curves.csv"],
      /with # and the column, one of 1/,
    );
    await expectRefusal([...FIT, "whole.hdf5", "--asd", "H1=curves.csv"], "--psd");
  });

  test("leaves a versioned result, a page that needs nothing else, and sound", () => {
    expect(readdirSync(scratch("out/first"))).toEqual(["H1.wav", "report.html", "result.json"]);
    const saved = JSON.parse(readFileSync(scratch("out/first/result.json"), "utf8"));
    expect(saved).toEqual({ format: "chirpwave-fit", version: 1, ...whole });
    const page = readFileSync(scratch("out/first/report.html"), "utf8");
    expect(page.match(/<svg xmlns/g).length).toBe(4);
    expect(page).toContain(`<td>${whole.parameters.M_c.toFixed(3)}</td>`);
    expect(page).not.toMatch(/<script|(src|href)="(?!data:)|[ "M]NaN/);
    const wav = readFileSync(scratch("out/first/H1.wav"));
    const levels = new Int16Array(Uint8Array.from(wav.subarray(44)).buffer);
    const loudest = levels.findIndex((level) => Math.abs(level) === 29490);
    const merger = Math.min(3, GPS - whole.analysis.startTime);
    expectWithin(loudest / wav.readUInt32LE(24), merger, 0.05);
  });

  test("has a report with a time-domain model too", async () => {
    const fixed = ["q=1", "s1_z=0", "s2_z=0", "iota=0", "ra=1", "dec=1", "psi=0"].flatMap((own) => [
      "--prior",
      own,
    ]);
    const result = await resultOf([
      ...FIT,
      "whole.hdf5",
      ...fixed,
      "--model",
      "IMRPhenomTHM",
      "--out",
      "out/modes",
    ]);
    expectWithin(result.networkSnr / whole.networkSnr, 1, 0.02);
    expect(readFileSync(scratch("out/modes/report.html"), "utf8")).not.toMatch(/[ "M]NaN/);
  });

  test("is refused before the work, if its folder or its files cannot serve", async () => {
    await expectRefusal([...FIT, "whole.hdf5", "--out", "whole.hdf5/x"], "cannot be written");
    await expectRefusal([...FIT, "downloads/early.npz"], "outside the data");
    await expectRefusal([...FIT, "L1=downloads/notes.txt"], "no rows of numbers");
    await expectRefusal([...FIT, `H1=${fixture("formats/bare.npy")}`], /no times\. Add a column/);
    await expectRefusal([...FIT, "GW150914", "whole.hdf5"], "one event, or files");
  });

  test("comes with a warning where the quality mask fails", async () => {
    const bytes = readFileSync(fixture("formats/masked.hdf5"));
    bytes.set([1], bytes.indexOf(Buffer.from(Uint32Array.of(3, 1, 0, 3).buffer)) + 8);
    writeFileSync(scratch("flagged.hdf5"), bytes);
    writeFileSync(scratch("flat.txt"), "1 1e-42\n8 1e-42\n");
    const band = [
      "--f-min",
      "2",
      "--f-max",
      "7",
      "--psd",
      "L1=flat.txt",
      "--prior",
      "M_c=2000:2100",
    ];
    const { warnings } = await resultOf([
      "fit",
      "flagged.hdf5",
      "--gps",
      "1000000002",
      ...band,
      "--out",
      "out/odd",
    ]);
    expect(warnings.find(({ code }) => code === "FLAGGED_DATA").message).toMatch(
      /GPS 1000000001 and 1000000003.*CBC_CAT1/,
    );
  });
});

describe("info", () => {
  test("gives the times, the gaps and the flags of strain", async () => {
    const { stdout } = await run(["info", fixture("formats/masked.hdf5")]);
    expect(stdout).toMatch(
      /strain, as GWOSC HDF5[\s\S]*L1[\s\S]*64: 4 s at 16 Hz[\s\S]*2011-09-14T01:46:25Z/,
    );
    expect(stdout).toMatch(
      /gaps +1000000002 to 1000000003\n +fails CBC_CAT1 +1000000001 to 1000000003/,
    );
  });

  test("tells a noise curve from strain, though both are two even columns", async () => {
    const { curves, channels } = await resultOf(["info", fixture("formats/noise-columns.npy")]);
    expect([channels, curves]).toEqual([
      [],
      [expect.objectContaining({ kind: "psd", length: 64, fMax: 31.5 })],
    ]);
  });

  test("keeps a name from driving the terminal, and finds damage in the samples", async () => {
    const bytes = new Data({ td: [1, 2], deltaT: 1, name: "\x1b[2J\nH1" }).toNpz();
    writeFileSync(scratch("named.npz"), bytes);
    expect((await run(["info", "named.npz"])).stdout).toMatch(/detector +\[2J H1\n/);
    const damaged = readFileSync(fixture("formats/strain-pycbc.hdf"));
    writeFileSync(scratch("damaged.hdf"), damaged.fill(7, damaged.length - 20));
    await expectRefusal(["info", "damaged.hdf"], "is corrupt");
  });
});

describeShared("fit GW150914", () => {
  test("outlasts a bad server, and then runs from the cache with none", async () => {
    const server = await startGwosc({
      events: [1, 3, 2].map((version) => eventRow("GW150914", version, 1126259462.4)),
      files: ["H1", "L1"].map((detector) => ({
        detector,
        event: "GW150914-v3",
        start: 1126259446,
        duration: 32,
        bytes: readFileSync(
          dataFile(`strain/${detector[0]}-${detector}_LOSC_4_V2-1126259446-32.hdf5`),
        ),
      })),
    });
    server.mishaps.push(
      [/page=2/, busy(429, 1)],
      [/strain-files/, emptyReply],
      [/^\/files.*L1/, dropped],
    );
    const online = await resultOf(["fit", "GW150914"], server.url).finally(server.stop);
    expect([server.mishaps, online.significant, online.analysis.event]).toEqual([
      [],
      true,
      "GW150914-v3",
    ]);
    expectWithin(online.parameters.M_c, 31, 1.5);
    expectWithin(online.networkSnr, 23.5, 1.5);
    expect(await resultOf(["fit", "GW150914"], server.url)).toEqual(online);
  });
});
