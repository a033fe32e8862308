import { readdirSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { decodeText, describeFile, PowerSpectrum } from "chirpwave";
import { describe, expect, test } from "vitest";
import { tabulate } from "../data/series.js";
import { expectError, expectRejection, expectWithin } from "../expectations.js";
import { dataFile, describeShared } from "../shared.js";
import { fixture, SPELLINGS, table, utf8 } from "./files.js";

const ROWS = Array.from({ length: 40 }, (_, i) => [20 + 37.5 * i, (2.5 + ((i * i) % 7)) * 1e-23]);
const CLEAN = {
  frequencies: Float64Array.from(ROWS, ([frequency]) => frequency),
  values: Float64Array.from(ROWS, ([, amplitude]) => amplitude * amplitude),
};

const read = (content, options) => PowerSpectrum.fromFile(utf8(content), options);
const numbersOf = ({ frequencies, values }) => ({ frequencies, values });
const filled = (filler) =>
  table([[0, filler], [10, filler], ...ROWS, [2000, filler], [2048, filler]]);
const grouped = (locale) => (value) =>
  value < 1
    ? value.toExponential().replace(".", locale === "en" ? "." : ",")
    : value.toLocaleString(locale, { minimumFractionDigits: 1 });

describe("one curve gives the same numbers with", () => {
  const spellings = {
    ...SPELLINGS,
    "a different decimal mark in each column": (rows) =>
      table(
        rows.map(([f, value]) => [String(f).replace(".", ","), value]),
        ";",
      ),
    gzip: (rows) => gzipSync(table(rows)),
    "descending frequencies": (rows) => table(rows.toReversed()),
    "repeated frequencies": (rows) => table(rows.flatMap((row) => [row, row])),
    "the columns swapped": (rows, names) => table([names, ...rows].map((row) => row.toReversed())),
    "pandas' row numbers": (rows, names) =>
      table([["", ...names], ...rows.map((row, i) => [i, ...row])], ","),
    "a column of text": (rows) =>
      table(
        rows.map((row) => ["O3 run", ...row]),
        ",",
      ),
    "an empty first column": (rows) =>
      table(
        rows.map((row) => ["", ...row]),
        ";",
      ),
    "English thousands": (rows) => table(rows, "\t", grouped("en")),
    "German thousands": (rows) => table(rows, ";", grouped("de")),
    "French thousands": (rows) => table(rows, ";", grouped("fr")),
    ...Object.fromEntries(
      [0, 1, 1e10, 1e-300, -1, "inf", "NaN"].map((filler) => [
        `filler ${filler}`,
        () => filled(filler),
      ]),
    ),
  };
  test.each(Object.entries(spellings))("%s", async (_, spell) => {
    expect(numbersOf(await read(spell(ROWS, ["frequency", "asd"])))).toEqual(CLEAN);
  });
});

test("frequencies in kHz are converted", async () => {
  const { frequencies } = await read("f (kHz),PSD (1/Hz)\n0.25,1e-46\n2,3e-46\n");
  expect([...frequencies]).toEqual([250, 2000]);
});

describe("amplitude or power", () => {
  const flat = (value) => `20 ${value}\n40 ${value}\n`;

  test("is told by magnitude, whatever the file is called", async () => {
    const asd = await PowerSpectrum.fromFile(new File([flat(1e-23)], "psd.txt"));
    expectWithin(asd.values[0] / 1e-46, 1, 1e-15);
    expect((await read(flat(1e-46))).values[0]).toBe(1e-46);
  });

  test("may not contradict the magnitude", async () => {
    await expectRejection(read(flat(1e-23), { kind: "psd" }), "INVALID_ARGUMENT", "1e-23", "ASD");
    await expectRejection(read(flat(1e-46), { kind: "asd" }), "INVALID_ARGUMENT", "1e-46", "PSD");
  });

  test("must be given where the magnitude does not tell", async () => {
    await expectRejection(read(flat(3)), "AMBIGUOUS_FILE", '"asd" or "psd"');
    expect((await read(flat(3), { kind: "asd" })).values[0]).toBe(9);
  });
});

describe("of several curves", () => {
  const text = "# Freq (Hz) LIGO_Hanford (1/Hz) L1_psd (1/Hz)\n20 1e-46 2e-46\n40 3e-46 4e-46\n";

  test.each([
    { column: 2 },
    { column: "2" },
    { column: "l1_psd" },
    { column: "Livingston" },
    { name: "L1" },
  ])("one is chosen by %o", async (options) => {
    const { values, name } = await read(text, options);
    expect([name, ...values]).toEqual(["L1", 2e-46, 4e-46]);
  });

  test("none is guessed", async () => {
    await expectRejection(read(text), "AMBIGUOUS_FILE", '1 ("LIGO_Hanford', '2 ("L1_psd');
    await expectRejection(read(text, { name: "V1" }), "AMBIGUOUS_FILE");
    await expectRejection(read(text, { column: 0 }), "INVALID_ARGUMENT", "one of 1");
  });

  test("an empty one is not taken for its neighbour", async () => {
    for (const rows of ["20\t1e-46\t\n40\t3e-46\t\n", "20\t\t1e-46\n40\t\t3e-46\n"]) {
      const column = rows.includes("\t\t") ? "H1" : "L1";
      await expectRejection(
        read(`# f\tH1\tL1\n${rows}`, { column }),
        "INVALID_FILE",
        "no positive value",
      );
    }
  });

  test("one may be shorter than the others", async () => {
    const { frequencies } = await read("f,H1,L1\n10,,1e-46\n20,1e-46,2e-46\n40,3e-46,\n", {
      column: "H1",
    });
    expect([...frequencies]).toEqual([20, 40]);
  });
});

describe("a faulty table is named with its line:", () => {
  const clean = table(ROWS, " ", (value) => (value < 1 ? value.toExponential(6) : value));
  test.each([
    ["a damaged number", clean.replace("132.5", "13x.5"), "INVALID_FILE", "line 4"],
    ["a damaged first row", clean.replace("e-23", "e-2?"), "INVALID_FILE", "line 1"],
    ["a first row without its frequency", clean.replace("20", "about"), "INVALID_FILE", "line 1"],
    ["a spreadsheet's error", clean.replace("132.5", "#DIV/0!"), "INVALID_FILE", "line 4"],
    ["a missing cell", clean.replace("132.5 ", ""), "INVALID_FILE", "line 4"],
    ["words among the rows", clean.replace("132.5", "L1 follows\n132.5"), "INVALID_FILE", "line 4"],
    ["a cut exponent", clean.slice(0, -2), "INVALID_FILE", "cut off: line 40"],
    ["a cut row", clean.slice(0, clean.lastIndexOf(" ")), "INVALID_FILE", "cut off: line 40"],
    ["zeros after a crash", `${clean}\0\0\0\0`, "INVALID_FILE", "line 41"],
    ["two decimal marks", clean.replace("1482.5", "1,482"), "AMBIGUOUS_FILE", "line 40"],
    ["two curves in a row", clean + clean, "AMBIGUOUS_FILE", "line 41"],
    ["two values at one frequency", `20 9e-23\n${clean}`, "AMBIGUOUS_FILE", "line 2"],
  ])("%s", (_, text, code, part) => expectRejection(read(text), code, part));

  test("a zero in the band, once it is used", async () => {
    const psd = await read(table(ROWS.with(3, [132.5, 0])));
    expectError(() => psd.interpolate([100, 140]), "INVALID_DATA", "0 at 132.5 Hz");
  });
});

test.each(readdirSync(fixture("formats")).filter((name) => name.startsWith("noise-")))(
  "%s opens",
  async (name) => {
    expect(numbersOf(await PowerSpectrum.fromFile(fixture(`formats/${name}`)))).toEqual({
      frequencies: tabulate(64, (i) => i / 2),
      values: tabulate(64, (i) => (1 + i) * 2 ** -150),
    });
  },
);

test("decodeText reads a config file however it was saved", () => {
  const text = 'out = "résultats"\n';
  const marked = Buffer.from(`\ufeff${text}`, "utf16le");
  const forms = [utf8(text), utf8(`\ufeff${text}`), marked, Buffer.from(marked).swap16()];
  for (const bytes of [...forms, Buffer.from(text, "latin1")]) expect(decodeText(bytes)).toBe(text);
});

describeShared("real noise curves", () => {
  test("give every column as a plain split of their lines does", async () => {
    for (const name of readdirSync(dataFile("noise")).filter((name) => !name.endsWith(".npz"))) {
      const path = dataFile(`noise/${name}`);
      const lines = readFileSync(path, "utf8")
        .trim()
        .split("\n")
        .filter((line) => line[0] !== "#");
      const rows = lines.map((line) => line.trim().split(/\s+/).map(Number));
      const { curves } = await describeFile(path);
      expect(curves.length).toBe(rows[0].length - 1);
      for (const { column } of curves) {
        const { frequencies, values } = await PowerSpectrum.fromFile(path, { column });
        const power = (x) => (/asd|ET-D/i.test(name) ? x * x : x);
        const isSame = (row, i) => row[0] === frequencies[i] && power(row[column]) === values[i];
        // GW190412's curves have a filler of 0.25 below their band.
        const measured = rows.filter((row) => row[column] !== 0.25);
        expect(measured.length, name).toBe(values.length);
        expect(measured.every(isSame), `${name}, column ${column}`).toBe(true);
      }
    }
  });

  test("hold the analytic design curve to 5% in amplitude, away from their lines", async () => {
    const design = await PowerSpectrum.fromFile(dataFile("noise/aLIGO_ZERO_DET_high_P_psd.txt"));
    const frequencies = [20, 30, 50, 100, 200, 300, 700, 1100, 2000, 4000];
    const { values } = design.interpolate(frequencies);
    for (const [i, value] of PowerSpectrum.advancedLigo(frequencies).values.entries()) {
      expectWithin(Math.sqrt(value / values[i]), 1, 0.05);
    }
  });
});
