import { readdirSync, readFileSync } from "node:fs";
import { Data, describeFile } from "chirpwave";
import { describe, expect, test } from "vitest";
import { tabulate } from "../data/series.js";
import { expectRejection } from "../expectations.js";
import { dataFile, describeShared } from "../shared.js";
import { fixture } from "./files.js";

const START = 1000000000.25;

/** What test/peers/frames.py wrote. */
function written(type) {
  const special = { 100: -32768, 101: 32767 };
  const whole = tabulate(128, (i) => special[i] ?? (i >= 16 && i < 48 ? 7 : ((i * i) % 23) - 11));
  return type[0] === "i" ? whole : whole.map((x) => 1 + x / 65536);
}

describe.each(readdirSync(fixture("frames")))("%s", (name) => {
  const bytes = readFileSync(fixture(`frames/${name}`));

  test("gives every channel as it was written, whole and across its two frames", async () => {
    const { channels } = await describeFile(bytes);
    expect(channels.length).toBeGreaterThanOrEqual(4);
    for (const { channel } of channels) {
      const data = await Data.fromFile(bytes, { channel });
      expect([data.name, data.startTime, data.deltaT]).toEqual(["H1", START, 1 / 64]);
      expect(data.td).toEqual(written(channel.slice(3)));
      const part = await Data.fromFile(bytes, { channel, start: START + 0.5, end: START + 1.75 });
      expect(part.td).toEqual(data.td.slice(32, 112));
    }
  });

  test("is called corrupt when one bit of a sample turns", async () => {
    const damaged = Uint8Array.from(bytes);
    damaged[bytes.lastIndexOf("H1:i2", bytes.length / 2) + 30] ^= 1;
    const read = Data.fromFile(damaged, { channel: "H1:f8" });
    await expectRejection(read, "INVALID_FILE", "is corrupt", /bytes? \d+/);
  });

  test("is called cut off, with the byte", async () => {
    for (const size of [20, 3000, bytes.length - 1]) {
      const read = Data.fromFile(bytes.subarray(0, size));
      await expectRejection(read, "INVALID_FILE", "is cut off", `byte ${size}`);
    }
  });
});

test("a version that is not known is named", async () => {
  const bytes = readFileSync(fixture("frames/framecpp-8-raw.gwf"));
  bytes[5] = 4;
  await expectRejection(Data.fromFile(bytes), "INVALID_FILE", "version 4", "6 and 8");
});

describeShared("real frame files", () => {
  test.each([
    ["H-H1_LOSC_4_V2-1126259446-32", "hdf5", undefined],
    ["L-L1_LOSC_4_V2-1126259446-32", "hdf5", undefined],
    ["HLV-HW100916-968654552-1", "hdf", "H1:LDAS-STRAIN"],
    ["HLV-HW100916-968654552-1", "hdf", "L1"],
    ["HLV-HW100916-968654552-1", "hdf", "V1:h_16384Hz"],
  ])("%s equals its .%s twin bit for bit (%s)", async (stem, ending, channel) => {
    const read = (kind) => Data.fromFile(dataFile(`strain/${stem}.${kind}`), { channel });
    const [{ td: ours, ...frame }, { td: theirs, ...twin }] = [
      await read("gwf"),
      await read(ending),
    ];
    expect(frame).toEqual(twin);
    expect(Buffer.from(ours.buffer).equals(Buffer.from(theirs.buffer))).toBe(true);
  });

  test("of several detectors name the choices, and take a detector's name", async () => {
    const path = dataFile("strain/HLV-HW100916-968654552-1.gwf");
    await expectRejection(Data.fromFile(path), "AMBIGUOUS_FILE", "L1:LDAS-STRAIN", "V1:h_16384Hz");
    await expectRejection(Data.fromFile(path, { channel: "K1" }), "INVALID_ARGUMENT", "H1:LDAS");
    const byName = await Data.fromFile(path, { name: "V1" });
    expect(byName.td[0]).toBe((await Data.fromFile(path, { channel: "V1:h_16384Hz" })).td[0]);
  });
});
