import { spawnSync } from "node:child_process";
import {
  chmodSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { Data, PowerSpectrum, writeFiles } from "chirpwave";
import { expect, test } from "vitest";
import { scratchFolder, tabulate } from "../data/series.js";
import { expectRejection } from "../expectations.js";

const scratch = scratchFolder();
const td = Float64Array.of(1.5e-21, -0, NaN, -3e-19, 1 / 3e20);
const data = (name) => new Data({ td, deltaT: 0.001, startTime: 1142726468.007, name });

test.each(["npz", "hdf5", "txt", "csv"])("a .%s file reads back exactly", async (ending) => {
  await data("H1").toFile(scratch(`strain.${ending}`));
  expect({ ...(await Data.fromFile(scratch(`strain.${ending}`))) }).toEqual({ ...data("H1") });
  const { frequencies, values } = PowerSpectrum.advancedLigo(tabulate(50, (i) => 10 + i / 4));
  const psd = new PowerSpectrum({ frequencies, values, name: "L1" });
  await psd.toFile(scratch(`psd.${ending}`));
  expect(await PowerSpectrum.fromFile(scratch(`psd.${ending}`))).toEqual(psd);
});

test("a name stays text, in one comment, whatever is in it", async () => {
  const name = '=cmd(),"x"\n1,2 ☃';
  const bytes = await data(name).toBytes("csv");
  expect(Buffer.from(bytes).toString().split("\n")[1]).toMatch(/^# name: [%\w()]+$/);
  for (const content of [bytes, data(name).toNpz()])
    expect((await Data.fromFile(content)).name).toBe(name);
});

test("sound is 16-bit PCM at the data's rate", async () => {
  const wav = Buffer.from(
    await new Data({ td: [0, 2e-21, -1e-21], deltaT: 1 / 8000 }).toBytes("wav"),
  );
  const header =
    "52494646 2a000000 57415645 666d7420 10000000 0100 0100 401f0000 803e0000 0200 1000 64617461 06000000";
  expect(wav.toString("hex", 0, 44)).toBe(header.replaceAll(" ", ""));
  expect([44, 46, 48].map((at) => wav.readInt16LE(at))).toEqual([0, 29490, -14745]);
});

test("a write that fails half way leaves the old file, and nothing else", () => {
  mkdirSync(scratch("full"));
  writeFileSync(scratch("full/strain.txt"), "precious");
  const script = `import { Data } from "chirpwave";
    process.on("SIGXFSZ", () => undefined);
    const data = new Data({ td: new Float64Array(1e5), deltaT: 1 });
    await data.toFile(process.argv[1]).catch((error) => console.log(error.code));`;
  const limited = 'ulimit -f 100; exec "$0" --input-type=module -e "$1" "$2"';
  const run = spawnSync("sh", [
    "-c",
    limited,
    process.execPath,
    script,
    scratch("full/strain.txt"),
  ]);
  expect(run.stdout.toString()).toBe("WRITE_FAILED\n");
  expect(readdirSync(scratch("full"))).toEqual(["strain.txt"]);
  expect(readFileSync(scratch("full/strain.txt"), "utf8")).toBe("precious");
});

test("a file that is replaced keeps its mode and its links", async () => {
  writeFileSync(scratch("private.npz"), "");
  chmodSync(scratch("private.npz"), 0o600);
  symlinkSync(scratch("private.npz"), scratch("link.npz"));
  await data("").toFile(scratch("link.npz"));
  expect(statSync(scratch("private.npz")).mode & 0o777).toBe(0o600);
  expect((await Data.fromFile(scratch("private.npz"))).length).toBe(5);
});

test("a path that cannot serve is explained", async () => {
  await expectRejection(
    data("").toFile(scratch("no/such.npz")),
    "WRITE_FAILED",
    "no such file or folder",
  );
  await expectRejection(data("").toFile(scratch("strain.xlsx")), "INVALID_ARGUMENT", ".hdf5");
  await expectRejection(data("").toFile(scratch("gap.wav")), "INVALID_DATA", "NaN");
});

test("a set of files takes its places together, or leaves the earlier set whole", async () => {
  const folder = scratch("set");
  mkdirSync(folder);
  const contentOf = () =>
    readdirSync(folder).map((name) => readFileSync(`${folder}/${name}`, "utf8"));
  await writeFiles(
    folder,
    new Map([
      ["a", "é"],
      ["b", ["1", Uint8Array.of(50)]],
    ]),
  );
  expect(contentOf()).toEqual(["é", "12"]);
  const failing = (function* () {
    yield "half";
    throw Object.assign(new Error(), { code: "ENOSPC" });
  })();
  const later = new Map([
    ["a", "new"],
    ["b", failing],
  ]);
  await expectRejection(
    writeFiles(folder, later),
    "WRITE_FAILED",
    "set/b cannot be written: the disk is full",
  );
  const signal = AbortSignal.abort();
  await expectRejection(writeFiles(folder, new Map([["a", "new"]]), { signal }), "ABORTED");
  expect(contentOf()).toEqual(["é", "12"]);
});
