import { Data, PowerSpectrum } from "chirpwave";
import fc from "fast-check";
import { expect, test } from "vitest";
import { fixture, SPELLINGS, utf8 } from "./files.js";
import { damagedFiles, PARSERS, readsOrExplains } from "./mutations.js";

test.each(PARSERS)(
  "a damaged %s file is read or refused in one line, and spoils no other",
  async (parser) => {
    const outcomes = new Set();
    const holds = async (bytes) => void outcomes.add(await readsOrExplains(bytes));
    await fc.assert(fc.asyncProperty(damagedFiles(parser), holds), { seed: 6, numRuns: 400 });
    expect(outcomes.size).toBe(2);
    expect((await Data.fromFile(fixture("formats/masked.hdf5"))).name).toBe("L1");
  },
);

test("any curve reads the same in any spelling", () => {
  const row = fc.tuple(
    fc.integer({ min: 1, max: 4000 }),
    fc.noBias(fc.integer({ min: 100, max: 99999 })),
  );
  const curves = fc.array(row, { minLength: 12, maxLength: 400 });
  const holds = async (steps, spell) => {
    let frequency = 0;
    const rows = steps.map(([step, level]) => {
      frequency += step / 8;
      return [frequency, Number(`${level}e-49`)];
    });
    const { frequencies, values } = await PowerSpectrum.fromFile(utf8(spell(rows, ["f", "psd"])));
    expect([...frequencies].map((f, i) => [f, values[i]])).toEqual(rows);
  };
  return fc.assert(fc.asyncProperty(curves, fc.constantFrom(...Object.values(SPELLINGS)), holds), {
    seed: 6,
    numRuns: 300,
  });
});

test("any stretch of a long file is the same as that crop of the whole", async () => {
  const td = Float64Array.from({ length: 30000 }, (_, i) => Math.sin(i) * 1e-21);
  const whole = new Data({ td, deltaT: 0.001, startTime: 1142726468 });
  const files = await Promise.all(["npz", "hdf5", "csv"].map((format) => whole.toBytes(format)));
  const holds = async (file, from, span) => {
    const [start, end] = [from, from + span].map((ticks) => whole.startTime + ticks / 4000);
    const [part, crop] = [await Data.fromFile(file, { start, end }), whole.crop(start, end)];
    expect([part.startTime, part.length]).toEqual([crop.startTime, crop.length]);
    expect(part.td.every((value, i) => value === crop.td[i])).toBe(true);
  };
  const ticks = fc.integer({ min: 8, max: 60000 });
  await fc.assert(fc.asyncProperty(fc.constantFrom(...files), ticks, ticks, holds), {
    seed: 6,
    numRuns: 45,
  });
});
