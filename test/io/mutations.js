/**
 * Damaged files for the parsers, and what must hold for each. The property tests run a fixed few;
 * `node test/io/fuzz.js` runs them for as long as it is told.
 */

import { readdirSync, readFileSync } from "node:fs";
import { ChirpwaveError, Data, describeFile, PowerSpectrum } from "chirpwave";
import fc from "fast-check";
import { fixture, SPELLINGS } from "./files.js";

const filesIn = (folder, pattern) =>
  readdirSync(fixture(folder))
    .filter((name) => pattern.test(name))
    .map((name) => readFileSync(fixture(`${folder}/${name}`)));

/** With its checksums switched off, a damaged frame file reaches the code behind them. */
function unchecked(original) {
  const bytes = Buffer.from(original);
  if (bytes[5] === 6) return bytes.fill(0, bytes.length - 16, bytes.length - 12);
  const lengthAt = (at) =>
    Number(bytes[12] === 0x34 ? bytes.readBigUInt64LE(at) : bytes.readBigUInt64BE(at));
  for (let at = 40; at < bytes.length; at += lengthAt(at)) bytes[at + 8] = 0;
  return bytes.fill(0, 39, 40);
}

const rows = Array.from({ length: 24 }, (_, i) => [20 + i / 4, (1.5 + ((i * i) % 7)) * 1e-23]);
const frames = filesIn("frames", /gwf$/);
const TOKENS = [
  "\n",
  "\r",
  '"',
  "'",
  ",",
  ";",
  "\t",
  " ",
  "#",
  ".",
  "-",
  "e",
  "9999999999",
  "nan",
  "sep=",
  "(",
  ")",
];

const SEEDS = {
  frame: [...frames.map(unchecked), ...frames.slice(0, 2)],
  npy: filesIn("formats", /\.np[yz]$/),
  table: Object.values(SPELLINGS).flatMap((spell) => [
    Buffer.from(spell(rows, ["frequency", "asd"])),
    Buffer.from(
      spell(
        rows.map((row) => row.slice(1)),
        ["strain"],
      ),
    ),
  ]),
  hdf5: filesIn("formats", /\.hdf5?$/),
};

export const PARSERS = Object.keys(SEEDS);

/** Where a frame file has fields that are read: after each channel's name. */
const hotSpots = (bytes) =>
  [...bytes.toString("latin1").matchAll(/H1:|descr|shape/g)].map(({ index }) => index);

function edited(bytes, { place, near, content, action }) {
  const spots = hotSpots(bytes);
  const at =
    near && spots.length > 0
      ? spots[place % spots.length] - 16 + ((place >> 8) % 160)
      : place % (bytes.length + 1);
  const [before, after] = [bytes.subarray(0, Math.max(0, at)), bytes.subarray(Math.max(0, at))];
  if (action === "cut") return before;
  const patch = action === "drop" ? Buffer.alloc(0) : Buffer.from(content);
  return Buffer.concat([before, patch, after.subarray(action === "insert" ? 0 : content.length)]);
}

const edit = fc.record({
  place: fc.noBias(fc.nat()),
  near: fc.boolean(),
  content: fc.oneof(
    fc.uint8Array({ minLength: 1, maxLength: 4 }),
    fc.constantFrom([0], [1], [255], [127, 255], [255, 255, 255, 255], ...TOKENS),
  ),
  action: fc.constantFrom(...Array(12).fill("overwrite"), "insert", "insert", "drop", "cut"),
});

export const damagedFiles = (parser) =>
  fc
    .tuple(
      fc.noBias(fc.constantFrom(...SEEDS[parser])),
      fc.array(edit, { minLength: 1, maxLength: 4 }),
    )
    .map(([seed, edits]) => edits.reduce(edited, seed));

/** Reads a file every way. Returns whether it opened; throws unless each refusal is one clear line. */
export async function readsOrExplains(bytes) {
  const attempt = (reading) =>
    reading.catch((error) => {
      // A fault of our own code would come out as an unreadable file.
      const isClear = error instanceof ChirpwaveError && error.code !== "FILE_UNREADABLE";
      if (!isClear || /[\n\r]/.test(error.message) || error.message.length > 2000) throw error;
    });
  const info = await attempt(describeFile(bytes));
  const results = [await attempt(PowerSpectrum.fromFile(bytes))];
  for (const { channel, deltaT } of info?.channels.slice(0, 6) ?? [{}]) {
    results.push(
      await attempt(Data.fromFile(bytes, { channel, samplingFrequency: deltaT ? undefined : 16 })),
    );
  }
  return results.some(Boolean);
}
