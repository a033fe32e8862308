import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { Data, findEvent, PowerSpectrum } from "chirpwave";
import { afterEach, beforeEach, describe, expect, test } from "vitest";
import { sampled, scratchFolder } from "../data/series.js";
import { expectRejection } from "../expectations.js";
import { utf8 } from "./files.js";
import {
  busy,
  dropped,
  emptyReply,
  eventRow,
  halved,
  stalled,
  startGwosc,
} from "./gwosc-server.js";

const scratch = scratchFolder();
const BOUNDARY = 1268121600;

/** Each sample is its own time from the boundary. A run's file holds only its first seconds. */
async function file(from, seconds, more) {
  const data = sampled((t) => from + t, {
    duration: seconds,
    rate: 4096,
    startTime: BOUNDARY + from,
    name: "H1",
  });
  return {
    detector: "H1",
    start: BOUNDARY + from,
    duration: 4096,
    bytes: await data.toBytes("hdf5"),
    ...more,
  };
}

const events = [
  eventRow("GW190521_074359", 2, 1242459857.4),
  ...[1, 3, 2].map((version) => eventRow("GW190521", version, 1242442967.4)),
  eventRow("GW190521", 4, 1242442967.4, { shortName: "GW190521_030229-v4" }),
  eventRow("GW200101_000001", 1, BOUNDARY + 9016.4),
  eventRow("GW200202_000001", 1, BOUNDARY + 20.4),
  eventRow("GW200202_000002", 1, BOUNDARY + 20000),
  eventRow("151012.2", 1, 1128666662.2),
];
const curve = utf8("10 3e-23\n100 4e-24\n5000 6e-23\n");
const files = [
  await file(-16, 16),
  await file(0, 32),
  await file(9000, 32, { duration: 32, event: "GW200101_000001-v1" }),
  { ...(await file(0, 1)), detector: "L1" },
  { ...(await file(0, 1)), detector: "V1", url: "file:///etc/hostname" },
  {
    path: "/public/0169/P2000251/001/O3-L1-C01_CLEAN_SUB60HZ-1240573680.0_sensitivity_strain_asd.txt",
    bytes: curve,
  },
];

let [server, options, runs] = [undefined, undefined, 0];
beforeEach(async () => {
  server = await startGwosc({ events, files });
  options = { baseUrl: server.url, cache: scratch(`cache-${runs++}`) };
});
afterEach(() => server.stop());

const fetchSpan = (more) =>
  Data.fromGwosc("H1", BOUNDARY + 1, BOUNDARY + 3, { ...options, ...more });
const isOwnTime = ({ td, startTime }) =>
  td.every((value, i) => value === startTime - BOUNDARY + i / 4096);
const downloads = () => server.requests.filter((path) => path.startsWith("/files")).length;

describe("an event", () => {
  test.each([
    ["GW190521", "GW190521_030229-v4"],
    ["gw190521-v2", "GW190521-v2"],
    ["GW190521_030229", "GW190521_030229-v4"],
    ["GW190521_074359", "GW190521_074359-v2"],
    ["GW200101", "GW200101_000001-v1"],
    ["151012.2", "151012.2-v1"],
  ])("named %s is %s", async (name, id) => {
    expect((await findEvent(name, options)).id).toBe(id);
  });

  test("that is unknown or unclear gets the choices", async () => {
    await expectRejection(
      findEvent("GW200202", options),
      "INVALID_ARGUMENT",
      "_000001, GW200202_000002",
    );
    await expectRejection(findEvent("GW190521-v9", options), "INVALID_ARGUMENT", "GW190521-v3");
    await expectRejection(findEvent("GW999999", options), "INVALID_ARGUMENT", "no event");
    await expectRejection(findEvent("../../x", options), "INVALID_ARGUMENT", "GW150914");
  });

  test("gives its 32 s file, or else what the run's files have around it", async () => {
    const short = await Data.fromEvent("GW200101", "H1", options);
    expect([short.startTime - BOUNDARY, short.duration, isOwnTime(short)]).toEqual([
      9000,
      32,
      true,
    ]);
    const long = await Data.fromEvent("GW200202_000001", "H1", options);
    expect([long.startTime - BOUNDARY, long.endTime - BOUNDARY, isOwnTime(long)]).toEqual([
      0,
      28,
      true,
    ]);
    await expectRejection(
      Data.fromEvent("GW190521", "H1", options),
      "OUT_OF_RANGE",
      "H1 for GW190521",
    );
  });
});

describe("a span", () => {
  test("that ends on a file's boundary takes one file, and past it two", async () => {
    expect((await Data.fromGwosc("H1", BOUNDARY - 8, BOUNDARY, options)).length).toBe(32768);
    expect(downloads()).toBe(1);
    const data = await Data.fromGwosc("H1", BOUNDARY - 8, BOUNDARY + 1 / 64, options);
    expect([data.length, data.name, isOwnTime(data), downloads()]).toEqual([32832, "H1", true, 2]);
  });

  test("outside the runs comes from an event's file, or is an error", async () => {
    expect(isOwnTime(await Data.fromGwosc("H1", BOUNDARY + 9010, BOUNDARY + 9020, options))).toBe(
      true,
    );
    await expectRejection(Data.fromGwosc("H1", 5, 9, options), "OUT_OF_RANGE", "GPS 5 to 9");
  });

  test("is never read from a local file or another detector's, whatever the server lists", async () => {
    await expectRejection(Data.fromGwosc("V1", BOUNDARY, BOUNDARY + 1, options), "OUT_OF_RANGE");
    await expectRejection(
      Data.fromGwosc("L1", BOUNDARY, BOUNDARY + 1, options),
      "INVALID_FILE",
      "is not L1",
    );
  });
});

describe("a download", () => {
  test("outlasts a busy server, empty replies and broken transfers, then needs no server", async () => {
    server.mishaps.push([/api/, busy(429, 1)], [/api/, emptyReply], [/page=2/, busy(503)]);
    server.mishaps.push([/^\/files/, dropped], [/^\/files/, halved], [/^\/files/, stalled]);
    const progress = [];
    const data = await fetchSpan({ timeout: 2, onProgress: (step) => progress.push(step) });
    expect([data.length, isOwnTime(data), server.mishaps]).toEqual([8192, true, []]);
    expect(progress.at(-1)).toEqual({ stage: `downloading H1-${BOUNDARY}-4096.hdf5`, fraction: 1 });
    await server.stop();
    expect((await fetchSpan()).td).toEqual(data.td);
    for (const name of readdirSync(options.cache)) expect(name).toMatch(/^[\da-f]{64}$/);
  });

  test("that stays broken leaves nothing in the cache", async () => {
    server.mishaps.push([/^\/files/, halved], [/^\/files/, halved]);
    await expectRejection(fetchSpan(), "INVALID_FILE", "-4096.hdf5 is cut off");
    expect(readdirSync(options.cache).length).toBe(1);
    expect(isOwnTime(await fetchSpan())).toBe(true);
  });

  test("is made again if the cache has been damaged", async () => {
    await fetchSpan();
    for (const name of readdirSync(options.cache))
      writeFileSync(`${options.cache}/${name}`, "\x89HDF");
    expect([isOwnTime(await fetchSpan()), downloads()]).toEqual([true, 2]);
  });

  test("can be cancelled, in the file or in a wait", async () => {
    for (const mishap of [
      [/^\/files/, stalled],
      [/^\/files/, busy(429, 100)],
    ]) {
      server.mishaps.push(mishap);
      const controller = new AbortController();
      const onProgress = ({ stage }) =>
        stage !== "asking GWOSC" && setTimeout(() => controller.abort(), 10);
      await expectRejection(
        fetchSpan({ signal: controller.signal, onProgress, timeout: 1000 }),
        "ABORTED",
      );
      expect(readdirSync(options.cache).length).toBe(1);
    }
  });

  test("gives up after ten attempts, or at once where waiting cannot help", async () => {
    server.mishaps.push(...Array(10).fill([/api/, busy(500)]), [/api/, busy(403)]);
    await expectRejection(fetchSpan(), "NETWORK_FAILED", "in 10 attempts: HTTP status 500");
    await expectRejection(fetchSpan(), "NETWORK_FAILED", "fetched: HTTP status 403");
    await server.stop();
    await expectRejection(fetchSpan(), "NETWORK_FAILED", "ECONNREFUSED");
  });

  test("stops at pages that go round in a circle", async () => {
    const circle = (response) => response.end(JSON.stringify({ results: [], next: "?page=2" }));
    server.mishaps.push([/api/, circle], [/api/, circle]);
    await expectRejection(fetchSpan(), "NETWORK_FAILED", "do not come to an end");
  });

  test("need not be kept, and says so if it cannot be", async () => {
    await fetchSpan({ cache: false });
    expect(existsSync(options.cache)).toBe(false);
    writeFileSync(options.cache, "");
    await expectRejection(fetchSpan(), "WRITE_FAILED", "CHIRPWAVE_CACHE");
  });
});

test("a detector's O3 curve is downloaded whole, once", async () => {
  server.mishaps.push([/public/, (response) => response.end(curve.subarray(0, 19))]);
  const psd = await PowerSpectrum.fromO3("L1", options);
  expect([psd.name, ...psd.frequencies, psd.values[1]]).toEqual([
    "L1",
    10,
    100,
    5000,
    4e-24 * 4e-24,
  ]);
  await server.stop();
  expect(await PowerSpectrum.fromO3("L1", options)).toEqual(psd);
  await expectRejection(PowerSpectrum.fromO3("K1", options), "INVALID_ARGUMENT", "H1, L1, V1");
});

test.each([
  ["strain", /^\/files/, () => fetchSpan()],
  ["a noise curve", /public/, () => PowerSpectrum.fromO3("L1", options)],
])("a bad download of %s is named by its address, not by its copy", async (_, route, call) => {
  const nonsense = [route, (response) => response.end("no numbers\n")];
  server.mishaps.push(nonsense, nonsense);
  const error = await call().catch((thrown) => thrown);
  expect(error.code).toBe("INVALID_FILE");
  expect(error.problem).toContain(server.url);
  expect(error.message).not.toContain(options.cache);
});
