/** What a file is, and files that are given for what they are not. */

import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Data, describeFile, PowerSpectrum, parseTable } from "chirpwave";
import { readEvent } from "chirpwave/analysis";
import { zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { flagsOfConfig } from "../../dist/shell/config.js";
import { eventInputs } from "../../dist/shell/inputs.js";
import { settingsOf } from "../../dist/shell/settings.js";
import { expectError, expectRejection } from "../expectations.js";
import { compound, hdf5, npy, npz } from "../posterior/writers.js";
import { chirpwave, scratchFolder } from "../processes.js";
import { dataFile, describeShared } from "../shared.js";
import { fixture, table, utf8 } from "./files.js";

const folder = scratchFolder();
const saved = (name, content) => {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
};
const RELEASE = fixture("posteriors/pesummary.h5.gz");
const noise = (name, startTime) =>
  PowerSpectrum.advancedLigo().simulateData({
    duration: 4,
    samplingFrequency: 1024,
    startTime,
    seed: 1,
    name,
  });
const envelope = [20, 40, 100, 500].map((f) => [f, 1.01, -0.01, 0.97, -0.04, 1.03, 0.02]);
const spectrum = () => {
  const { td } = noise("", 0);
  return Array.from({ length: 2048 }, (_, bin) => [
    bin / 4,
    ...[0, 1].map((part) => (bin < 80 ? 0 : td[2 * bin + part])),
  ]);
};

describe("describeFile", () => {
  it.each([
    ["calibration", "an envelope with no headings", () => utf8(table(envelope))],
    [
      "calibration",
      "PESummary's envelope",
      () => utf8(`#Frequency,Median Mag,Phase,a,b,c,d\n${table(envelope, ",")}`),
    ],
    ["frequency-domain strain", "bare columns", () => utf8(table(spectrum()))],
    [
      "frequency-domain strain",
      "bilby's table",
      () => utf8(`# f real_h(f) imag_h(f)\n${table(spectrum())}`),
    ],
    ["frequency-domain strain", "a .npy", () => npy("'<f8'", "2048, 3", spectrum().flat())],
    [
      "frequency-domain strain",
      "PyCBC's series",
      () => hdf5({ data: compound({ r: [1, 2], i: [3, 4] }) }, { data: { delta_f: 1 } }),
    ],
    [
      "strain",
      "slow strain against time",
      () => utf8(table([...noise("", 0).td].map((x, at) => [at / 4, x]))),
    ],
    ["strain", "the same under a heading", () => utf8(`time a b\n${table(spectrum())}`)],
    ["events", "a list of names", () => utf8("name\nGW150914\nGW170817\n")],
    ["events", "a search's HDF5", () => hdf5({ mass1: [30, 9], mass2: [20, 8], ifar: [1, 2] })],
    ["events", "GWOSC's JSON", () => utf8('{"events": {"GW150914-v3": {}, "GW170817-v3": {}}}')],
    ["posterior", "a table", () => utf8("time,mc,q\n1000000000.1,30,0.5\n1000000000.0,31,0.6\n")],
    ["posterior", "an archive", () => npz({ M_c: [30, 31], q: [0.5, 0.6] })],
    ["other", "JSON", () => utf8('{\n "a": [1,\n2],\n "b": 3\n}')],
    ["other", "a list in JSON", () => utf8("[1, 2, 3]")],
    ["other", "a best fit", () => utf8('{"format": "chirpwave-fit"}')],
    ["other", "settings", () => utf8("[run]\ngps = 1126259462.4\nf-min = 25\n")],
    [
      "other",
      "a list of the files of events",
      () => utf8("| file | what |\n| GW150914_H1.txt | GW150914 PSD |\n| b.txt | GW170817 PSD |\n"),
    ],
    [
      "other",
      "prose that names events",
      () =>
        utf8(
          "GW150914 is at 1126259462.4 in GPS time, and\nGW190412 at 1239082262.2\nBoth are loud.\nSo\nare others of the catalogue.\n",
        ),
    ],
    ["other", "prose", () => utf8("Fetched on Monday.\n")],
    ["other", "a table of something else", () => utf8("age,height\n31,1.80\n25,1.70\n60,1.75\n")],
    ["other", "a spreadsheet", () => zipSync({ "xl/workbook.xml": utf8("<a/>") })],
    ["other", "a pickle", () => Uint8Array.of(0x80, 4, 0x95, 0, 0)],
    ["other", "XML", () => utf8('<?xml version="1.0"?>\n<LIGO_LW>\n1 2\n</LIGO_LW>')],
    ["other", "a template bank", () => hdf5({ mass1: [30, 9], mass2: [20, 8], f_lower: [20, 20] })],
  ])("finds the kind %j in %s", async (kind, _, content) => {
    expect((await describeFile(content())).kind).toBe(kind);
  });

  it("lists a release's analyses and its noise curves", async () => {
    const { analyses, curves } = await describeFile(RELEASE);
    expect(analyses.map(({ label, length }) => [label, length])).toEqual(
      ["C01:IMRPhenomXPHM", "C01:Mixed", "C01:SEOBNRv4PHM"].map((label) => [label, 6]),
    );
    expect(analyses[0].parameters).toContain("chirp_mass");
    expect(curves.map(({ detector }) => detector)).toEqual(["H1", "L1", "H1", "L1"]);
  });

  it("still tells of damage, and of strain that lacks a sample", async () => {
    await expectRejection(describeFile(utf8('{"a": [1, 2')), "INVALID_FILE", "cut off");
    const rows = [0, 1, 2, 5, 6].map((time) => [1e9 + time, (-1) ** time * 1e-21]);
    await expectRejection(describeFile(utf8(table(rows))), "INVALID_FILE", "do not rise evenly");
  });
});

it("info says what each file is, and goes on past one that is not read", async () => {
  const { code, stdout } = await chirpwave(
    "info",
    saved("a.json", '{"a": 1}'),
    saved("cal.txt", table(envelope)),
    RELEASE,
  );
  expect(code).toBe(0);
  expect(stdout).toMatch(
    /a.json: JSON with the keys "a"; chirpwave does not read it\n\n.*cal.txt: a calibration envelope/,
  );
  expect(stdout).toMatch(
    /a posterior with noise curves, as PESummary HDF5, gzipped\n\n +analysis +C01:IMRPhenomXPHM\n +samples +6\n +parameters +mass_ratio, chirp_mass/,
  );
});

describe("an event's files", () => {
  const gps = 1e9 + 2;
  const strain = () => ["H1", "L1"].map((name) => ({ source: noise(name, 1e9).toNpz() }));

  it("take each detector's noise from a release", async () => {
    const { detectors } = await readEvent({
      strain: strain(),
      gps,
      noise: [{ source: RELEASE, kind: "psd", column: "C01:SEOBNRv4PHM" }],
    });
    expect(detectors.map(({ psd }) => Math.round(1e46 * psd.values[0]))).toEqual([1, 3]);
  });

  it("take it by --psd, once its label is added as the message says", async () => {
    const inputs = strain().map(({ source }, at) => saved(`strain-${at}.npz`, source));
    const { stderr } = await chirpwave("fit", ...inputs, "--gps", gps, "--psd", RELEASE);
    const [, label] = /End the path with # and .*"([^"]+)"\.$/m.exec(stderr);
    const settings = settingsOf({ inputs, gps: String(gps), psd: [`${RELEASE}#${label}`] });
    const { detectors } = await readEvent(eventInputs(settings));
    expect(detectors.map(({ psd }) => Math.round(1e46 * psd.values[0]))).toEqual([1, 3]);
  });

  it.each([
    [() => utf8(table(envelope)), "a calibration envelope, not a noise curve"],
    [() => fixture("posteriors/bilby.hdf5"), "a posterior that holds no noise curves"],
    [
      () => utf8(`# f real_h(f) imag_h(f)\n${table(spectrum())}`),
      "strain against frequency, not a noise curve",
    ],
  ])("are refused as noise by what they are (%#)", (source, words) =>
    expectRejection(
      readEvent({
        strain: strain(),
        gps,
        noise: [{ source: source(), detector: "H1", kind: "psd" }],
      }),
      "INVALID_FILE",
      words,
    ),
  );

  it.each([
    [() => RELEASE, "a posterior, not strain"],
    [() => utf8(table(spectrum())), "strain against frequency, not strain"],
    [() => fixture("formats/noise-named.npz"), "a noise curve, not strain"],
  ])("are refused as strain by what they are (%#)", (source, words) =>
    expectRejection(
      readEvent({ strain: [{ source: source(), detector: "H1" }], gps }),
      "INVALID_FILE",
      words,
    ),
  );
});

describe("the start of strain", () => {
  const START = 1239082258.0998535;
  const raw = () => hdf5({ strain: noise("", 0).td }, { strain: { fs: 1024 } });
  const startsOf = async (...flags) => {
    const settings = settingsOf(Object.assign({ gps: String(START + 2) }, ...flags));
    return (await readEvent(eventInputs(settings))).detectors.map(({ data }) => data.startTime);
  };

  it("is before zero in a frame that LALSuite wrote so", async () => {
    const data = await Data.fromFile(fixture("formats/before-zero.gwf"), { start: -63 });
    expect([data.startTime, data.td[0]]).toEqual([-63, 16]);
  });

  it("may be an option, or a fraction in the name, for a file that has only a rate", async () => {
    const expected = { startTime: START, deltaT: 1 / 1024 };
    expect(await Data.fromFile(raw(), { startTime: START })).toMatchObject(expected);
    expect(await Data.fromFile(saved(`H-H1-${START}-4.hdf5`, raw()))).toMatchObject(expected);
  });

  it.each([
    [
      "the file's attributes",
      () => hdf5({ H1: [1, 2] }, { "": { sample_rate: 100, gps_start: START } }),
    ],
    ["datasets", () => hdf5({ H1: [1, 2], dt: [0.01], t0: [START] })],
    ["an archive's scalars", () => npz({ strain: [1, 2], fs: 100, t0: START })],
  ])("is found, with the rate, in %s", async (_, content) => {
    expect(await Data.fromFile(content())).toMatchObject({ startTime: START, deltaT: 0.01 });
  });

  it("is refused in milliseconds, until the heading says so", async () => {
    const rows = table(
      [0, 1, 2, 3].map((at) => [1e12 + 250 * at, (-1) ** at * 1e-21]),
      ",",
    );
    await expectRejection(
      Data.fromFile(utf8(`time,strain\n${rows}`)),
      "INVALID_FILE",
      '"time (ms)"',
    );
    const data = await Data.fromFile(utf8(`time (ms),strain\n${rows}`));
    expect([data.startTime, data.deltaT]).toEqual([1e9, 0.25]);
  });

  it("comes from --start-time only for the files that have none", async () => {
    const [bare, rounded] = ["H1_raw.hdf5", "H1-1239082258-4.hdf5"].map((name) =>
      saved(name, raw()),
    );
    const whole = saved("L1.npz", noise("L1", 1239082258).toNpz());
    const startTime = String(START);
    expect(await startsOf({ inputs: [bare, whole], startTime })).toEqual([START, 1239082258]);
    expect(await startsOf({ inputs: [rounded], startTime })).toEqual([START]);
    await expectRejection(
      startsOf({ inputs: [whole], startTime }),
      "INVALID_ARGUMENT",
      "of its own",
    );
    const { stderr } = await chirpwave("fit", bare, "--gps", START + 2);
    expect(stderr).toMatch(/does not say at what GPS time it starts. Give it with --start-time/);
  });
});

it("a TOML file's inputs are events by the rule of the command line, beside that file", () => {
  mkdirSync(join(folder, "GW170817"));
  const inputsOf = (input) =>
    eventInputs(settingsOf({}, flagsOfConfig({ inputs: [input] }, join(folder, "event.toml"))));
  for (const name of ["151012.2", "GW150914", "blind_injection"])
    expect(inputsOf(name).name).toBe(name);
  expect(inputsOf("GW150914_data").strain[0].source).toBe(join(folder, "GW150914_data"));
  expect(inputsOf("GW170817").strain[0].folder).toBe(join(folder, "GW170817"));
});

describe("parseTable", () => {
  const parsed = (text) => parseTable(text, { isHeading: (cell) => ["id", "mass"].includes(cell) });

  it("keeps words as they are, and reads numbers by the table's mark", () => {
    const { header, rows, number } = parsed("A title\nid;mass\n'a' #1;1,5\n=\"007\";1.250\n");
    expect([header.line, ...rows.map(({ cells }) => cells[0])]).toEqual([2, "'a' #1", "007"]);
    expect(number("mass", rows[0].cells[1])).toBe(1.5);
    expectError(
      () => number("mass", rows[1].cells[1]),
      "INVALID_ARGUMENT",
      "thousands or decimals",
    );
  });

  it("gives nothing where no line has a heading", () => {
    expect(parsed("a,b\n1,2\n")).toBeUndefined();
  });
});

describeShared("every real file", () => {
  it.each([
    ["calibration", ["calibration"]],
    ["posteriors", ["posterior"]],
    ["catalogs", ["events", "other"]],
    ["gwosc", ["other", "events"]],
    ["priors", ["other"]],
    ["skymaps", ["other"]],
    ["nr", ["other"]],
  ])("in %s is told for what it is", async (name, kinds) => {
    const found = new Set();
    for (const file of readdirSync(dataFile(name)))
      found.add((await describeFile(dataFile(`${name}/${file}`))).kind);
    expect([...found]).toEqual(kinds);
  });

  it("of GW190412 has its rate, and takes its start from its name", async () => {
    const bytes = readFileSync(dataFile("strain/GW190412_H1_raw.hdf5"));
    const data = await Data.fromFile(new File([bytes], "H1-1239082258.0998535-8.hdf5"));
    expect([data.startTime, data.samplingFrequency]).toEqual([1239082258.0998535, 4096]);
  });
});
