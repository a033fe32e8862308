import { readdirSync, readFileSync, truncateSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { Data, describeFile } from "chirpwave";
import { describe, expect, test, vi } from "vitest";
import { sampled, scratchFolder, tabulate } from "../data/series.js";
import { expectRejection } from "../expectations.js";
import { dataFile, describeShared } from "../shared.js";
import { fixture, SPELLINGS, table, utf8 } from "./files.js";

const scratch = scratchFolder();
const GPS = 1126259446;
const TD = tabulate(64, (i) => (((i * i) % 23) - 11.5) * 1e-21);
const gridOf = ({ td, startTime, deltaT }) => ({ td, startTime, deltaT });
const read = (content, options) => Data.fromFile(utf8(content), options);

describe.each(Object.entries(SPELLINGS))("a table with %s", (_, spell) => {
  const clean = { td: TD, startTime: GPS, deltaT: 1 / 16 };

  test("and times gives the clean numbers", async () => {
    const rows = [...TD].map((value, i) => [GPS + i / 16, value]);
    expect(gridOf(await read(spell(rows, ["time", "strain"])))).toEqual(clean);
  });

  test("and no times does too", async () => {
    const content = spell(
      [...TD].map((value) => [value]),
      ["strain"],
    );
    expect(gridOf(await read(content, { samplingFrequency: 16, startTime: GPS }))).toEqual(clean);
  });
});

describe("times in a table", () => {
  const timed = (time, length = 5000) => table(Array.from({ length }, (_, i) => [time(i), 1e-21]));

  test.each([
    [1 / 4096, 1126259460.3999023, (t) => t.toFixed(5)],
    [1 / 16384, 1126259460, (t) => t.toFixed(6)],
    [0.001, 1142726468, String],
    [15, -30, String],
  ])("give the exact step %d despite rounding", async (deltaT, startTime, print) => {
    const data = await read(timed((i) => print(startTime + i * deltaT)));
    expect([data.deltaT, data.startTime]).toEqual([deltaT, startTime]);
  });

  test.each([
    ["a missing row", (i) => (i < 700 ? i : i + 1), "line 701"],
    ["a long gap", (i) => (i < 700 ? i : i + 1e5), "line 701"],
    ["a repeated row", (i) => (i < 700 ? i : i - 1), "line 701"],
    ["too few digits", (i) => (GPS + i / 4096).toPrecision(6), "enough digits"],
    ["a change of step", (i) => (i < 2500 ? i : 2500 + 1.2 * (i - 2500)), "step changes"],
  ])("are refused with %s", (_, time, part) =>
    expectRejection(read(timed(time)), "INVALID_FILE", part),
  );

  test("are not taken for strain where that column is lost", async () => {
    const timing = { samplingFrequency: 16, startTime: GPS };
    await expectRejection(read(`time\n${GPS}\n${GPS + 1}\n`, timing), "INVALID_FILE", "no strain");
    expect([...(await read("time series\n1e-21\n2e-21\n", timing)).td]).toEqual([1e-21, 2e-21]);
  });

  test("are never guessed, but may be in the file's name", async () => {
    const text = table([...TD].map((value) => [value]));
    await expectRejection(read(text), "AMBIGUOUS_FILE", "samplingFrequency", "column of times");
    const named = await Data.fromFile(new File([text], `H-H1_COPY-${GPS}-4.txt`));
    expect(gridOf(named)).toEqual({ td: TD, startTime: GPS, deltaT: 1 / 16 });
    await expectRejection(
      read(timed(String), { samplingFrequency: 2 }),
      "INVALID_ARGUMENT",
      "1 Hz",
    );
  });

  test("leave a choice of detectors to the caller", async () => {
    const text = "H1,gps_time,L1\n1e-21,5,2e-21\n3e-21,6,\n";
    await expectRejection(read(text), "AMBIGUOUS_FILE", '"H1", "L1"');
    expect([...(await read(text, { channel: "L1" }))]).toEqual([2e-21, NaN]);
  });
});

describe("GWOSC's text", () => {
  const text = `# Gravitational wave strain for GW170814_R1 for V1 (see http://losc.ligo.org)
# This file has 16 samples per second
# starting GPS ${GPS} duration 4
${TD.join("\n")}\n`;

  test("is read by its comments, gzipped or not, whole or in part", async () => {
    const data = await read(gzipSync(text), { start: GPS + 1, end: GPS + 3 });
    expect({ ...data }).toEqual({
      td: TD.slice(16, 48),
      startTime: GPS + 1,
      deltaT: 1 / 16,
      name: "V1",
      flagged: [],
    });
  });

  test("is cut off if it has fewer samples than it says", async () => {
    const cut = text.split("\n").slice(0, 50).join("\n");
    await expectRejection(read(cut), "INVALID_FILE", "cut off", "line 50", "47 of its 64");
    await expectRejection(
      read(gzipSync(text).subarray(0, 200)),
      "INVALID_FILE",
      "cut off",
      "byte 200",
    );
  });
});

describe("what other programs wrote", () => {
  const written = {
    td: tabulate(64, (i) => ((i * i) % 23) * 2 ** -70),
    startTime: 1000000000.5,
    deltaT: 1 / 16,
  };
  const open = (name, options) => Data.fromFile(fixture(`formats/${name}`), options);

  test.each(readdirSync(fixture("formats")).filter((name) => name.startsWith("strain-")))(
    "%s opens",
    async (name) => {
      expect(gridOf(await open(name))).toEqual(written);
      const packed = gzipSync(readFileSync(fixture(`formats/${name}`)));
      const part = await Data.fromFile(packed, { start: 1000000001, end: 1000000002 });
      expect(part.td).toEqual(written.td.slice(8, 24));
    },
  );

  test("a bare array takes its times from the caller", async () => {
    expect(
      gridOf(await open("bare.npy", { samplingFrequency: 16, startTime: 1000000000.5 })),
    ).toEqual(written);
  });

  test("a quality mask flags its spans, and blanks those without data", async () => {
    const data = await open("masked.hdf5");
    const at = (start, end) => ({ start: 1e9 + start, end: 1e9 + end });
    expect(data.flagged).toEqual([
      { flag: "CBC_CAT1", ...at(1, 3) },
      { flag: "DATA", ...at(2, 3) },
    ]);
    expect(data.gaps).toEqual([at(2, 3)]);
    expect(data.crop(1e9, 1e9 + 1.5).flagged).toEqual([{ flag: "CBC_CAT1", ...at(1, 1.5) }]);
  });

  test.each([
    ["complex.npy", "not real numbers"],
    ["lzf.hdf", "h5repack"],
    ["noise-gwpy.hdf5", "no time series"],
    ["noise-named.npz", "noise curve"],
  ])("%s is refused with the reason", (name, part) =>
    expectRejection(open(name, { samplingFrequency: 16 }), "INVALID_FILE", part),
  );
});

describe("several files", () => {
  const BOUNDARY = 1268121600;
  const piece = (from, duration, name = "H1", rate = 4096) =>
    sampled((t) => from + t, { duration, rate, startTime: BOUNDARY + from, name }).toNpz();

  test.each([
    [0, 0, 32768],
    [0, 1 / 64, 32768 + 64],
    [1 / 64, 0, 32768 - 64],
    [1 / 64, 1 / 64, 32768],
  ])(
    "are joined at a boundary, with the ends moved by %d and %d s",
    async (early, late, length) => {
      const span = { start: BOUNDARY - 8 + early, end: BOUNDARY + late };
      const data = await Data.fromFile([piece(0, 16), piece(-16, 16)], span);
      expect(data.length).toBe(length);
      expect(data.td.every((value, i) => value === early - 8 + i / 4096)).toBe(true);
    },
  );

  test("keep a step of 0.001 s exact", async () => {
    const whole = new Data({ td: tabulate(900, (i) => i), deltaT: 0.001, startTime: 1142726468 });
    const cuts = [0, 0.007, 0.333, 0.9].map((time) => whole.startTime + time);
    const pieces = cuts.slice(1).map((end, i) => whole.crop(cuts[i], end).toNpz());
    expect(gridOf(await Data.fromFile(pieces))).toEqual(gridOf(whole));
  });

  test("may overlap, and leave NaN between them", async () => {
    const data = await Data.fromFile([piece(0, 2), piece(1, 2), piece(5, 1)]);
    expect([data.duration, data.gaps]).toEqual([6, [{ start: BOUNDARY + 3, end: BOUNDARY + 5 }]]);
  });

  test("must belong together", async () => {
    const join = (other) => Data.fromFile([piece(0, 2), other]);
    const different = sampled(() => 9, { duration: 1, rate: 4096, startTime: BOUNDARY + 1 });
    await expectRejection(join(piece(2, 1, "L1")), "INVALID_FILE", '"H1", "L1"');
    await expectRejection(join(piece(2, 1, "H1", 1024)), "INVALID_FILE", "4096 and 1024 Hz");
    await expectRejection(join(piece(2.0001, 1)), "INVALID_FILE", "between samples");
    await expectRejection(join(different.toNpz()), "INVALID_FILE", `GPS ${BOUNDARY + 1}`);
    await expectRejection(join(piece(1e7, 1)), "LIMIT_EXCEEDED", `GPS ${BOUNDARY + 2} to`);
  });
});

describe("a source", () => {
  const bytes = readFileSync(fixture("formats/strain-pycbc.hdf"));

  test("is a path, a URL, a Blob or bytes", async () => {
    const path = fixture("formats/strain-pycbc.hdf");
    const inline = `data:;base64,${bytes.toString("base64")}`;
    for (const source of [
      pathToFileURL(path),
      inline,
      new Blob([bytes]),
      Uint8Array.from(bytes).buffer,
    ]) {
      expect((await Data.fromFile(source)).length).toBe(64);
    }
    await expectRejection(Data.fromFile(7), "INVALID_ARGUMENT", "a path");
    await expectRejection(
      Data.fromFile(path, { start: 5, end: 6 }),
      "OUT_OF_RANGE",
      "1000000000.5",
    );
    await expectRejection(Data.fromFile(path, { signal: AbortSignal.abort() }), "ABORTED");
  });

  test("that is bad gets one line, and HDF5 prints nothing", async () => {
    const printed = [vi.spyOn(console, "error"), vi.spyOn(console, "log")];
    const npz = readFileSync(fixture("formats/strain-named.npz"));
    const cases = [
      [scratch("absent.hdf5"), "FILE_UNREADABLE", "absent.hdf5 cannot be read: there is no such"],
      [scratch(), "FILE_UNREADABLE", "it is a folder"],
      [new Uint8Array(), "INVALID_FILE", "is empty"],
      [bytes.subarray(0, 2000), "INVALID_FILE", `cut off: it ends at byte 2000 of ${bytes.length}`],
      [Buffer.from(bytes).fill(7, bytes.length - 20), "INVALID_FILE", /corrupt: .* byte \d+/],
      [npz.subarray(0, 900), "INVALID_FILE", "cut off: it ends at byte 900"],
      [Buffer.from(npz).fill(7, 300, 301), "INVALID_FILE", "fails its checksum"],
      [utf8("<!DOCTYPE html>\n<h1>404</h1>\n"), "INVALID_FILE", "web page"],
      [gzipSync(new Uint8Array(1e7)), "INVALID_FILE", "is not text"],
    ];
    for (const [source, code, part] of cases) {
      await expectRejection(Data.fromFile(source), code, part, /^[^\n]+$/);
    }
    expect((await Data.fromFile(bytes)).length).toBe(64);
    for (const spy of printed) expect(spy).not.toHaveBeenCalled();
  });

  test("opens after thousands that HDF5 has refused", async () => {
    const damaged = Buffer.from(bytes).fill(7, 100, 900);
    for (let count = 0; count < 4200; count++) await Data.fromFile(damaged).catch(() => undefined);
    expect((await Data.fromFile(bytes)).length).toBe(64);
  });

  test("with a damaged heap of strings is refused, where HDF5 alone would never return", async () => {
    const masked = readFileSync(fixture("formats/masked.hdf5"));
    masked[masked.indexOf("GCOL") + 24] = 200;
    await expectRejection(Data.fromFile(masked), "INVALID_FILE", "is corrupt");
  });

  test("past a limit is refused before it is read", async () => {
    writeFileSync(scratch("huge"), bytes);
    truncateSync(scratch("huge"), 2 ** 31 + 1);
    await expectRejection(Data.fromFile(scratch("huge")), "LIMIT_EXCEEDED", `${2 ** 31} bytes`);
    const endless = Buffer.concat(Array(130).fill(gzipSync("0\n".repeat(2 ** 20))));
    await expectRejection(Data.fromFile(endless), "LIMIT_EXCEEDED", "number of lines");
    const npy = readFileSync(fixture("formats/bare.npy"), "latin1").replace(
      "(64,), }        ",
      "(6400000000,), }",
    );
    await expectRejection(
      Data.fromFile(Buffer.from(npy, "latin1")),
      "LIMIT_EXCEEDED",
      "6400000000",
    );
  });
});

describeShared("real strain", () => {
  const open = (name) => Data.fromFile(dataFile(`strain/${name}`));

  test("all opens, at the times that it is described with", async () => {
    for (const name of readdirSync(dataFile("strain"))) {
      const { channels } = await describeFile(dataFile(`strain/${name}`));
      const { channel, startTime, length } = channels.find(({ isStrain }) => isStrain);
      const data = await Data.fromFile(dataFile(`strain/${name}`), { channel });
      expect([data.startTime, data.length, data.gaps]).toEqual([startTime ?? 0, length, []]);
    }
  });

  test("is the same from gwpy's HDF5 and from Jim's archive", async () => {
    const cropped = (await open("H1-1126259446-32-4096Hz.hdf5")).crop(1126259460.4, 1126259464.4);
    expect(gridOf(cropped)).toEqual(gridOf(await open("GW150914_strain_H1.npz")));
  });
});
