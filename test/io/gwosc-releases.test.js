/** A user gets the data of the version that they named, or is told whose data they got. */

import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { Data, findEvent } from "chirpwave";
import { readEvent } from "chirpwave/analysis";
import { parse } from "csv-parse/sync";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { scratchFolder } from "../data/series.js";
import { expectRejection } from "../expectations.js";
import { node, ROOT } from "../processes.js";
import { dataFile, describeShared } from "../shared.js";
import { busy, eventRow, startGwosc } from "./gwosc-server.js";

const scratch = scratchFolder();
const GPS = 1187008882.4;
const SECOND = Math.floor(GPS);
const [RUN, NAN] = [100, Number.NaN];

/**
 * A file whose samples all have one value, which tells where strain came from: the version's
 * number, or `RUN`. A long file is listed at its full length, and stops 8 s after the event.
 */
async function file(route, duration, more = {}) {
  const { detector = "L1", before = duration === 32 ? 16 : 170 } = more;
  const { value = route ? Number(route.at(-1)) : RUN } = more;
  const [start, seconds] = [SECOND - before, duration === 32 ? 32 : before + 8];
  const td = new Float64Array(4096 * seconds).fill(value);
  const data = new Data({ td, deltaT: 1 / 4096, startTime: start, name: detector });
  return { event: route, detector, start, duration, bytes: await data.toBytes("hdf5") };
}

const versions = (...numbers) =>
  numbers.map((number) => eventRow("GW170817", number, GPS, { detectors: ["L1"] }));

let caches = 0;
async function serve(events, files) {
  const server = await startGwosc({ events, files: await Promise.all(files) });
  onTestFinished(server.stop);
  const stages = [];
  const onProgress = ({ stage }) => stages.push(stage);
  const options = { baseUrl: server.url, cache: scratch(`cache-${caches++}`), onProgress };
  const downloads = () => server.requests.filter((path) => path.startsWith("/files"));
  return { server, options, stages, downloads };
}

const outline = (data, warnings = data.warnings) => ({
  from: data.td[0],
  span: [data.startTime - SECOND, data.endTime - SECOND],
  codes: warnings.map(({ code }) => code),
});

async function analysed(name, duration, options) {
  const { detectors, warnings } = await readEvent({ name }, { duration }, options);
  const told = warnings.map(({ message }) => message).join("\n");
  return { ...outline(detectors[0].data, warnings), told };
}

describe("a version's own files", () => {
  const GW170817 = () => [
    file(undefined, 4096),
    file("GW170817-v2", 2048),
    file("GW170817-v3", 4096),
    file("GW170817-v3", 32),
  ];

  test("are used whatever their duration, as the 2048 s of GW170817-v2", async () => {
    const { options } = await serve(versions(1, 2, 3), GW170817());
    const data = await Data.fromEvent("GW170817-v2", "L1", options);
    expect(outline(data)).toMatchObject({ from: 2, span: [-120, 8] });
    expect(await analysed("GW170817-v2", 8, options)).toMatchObject({ from: 2, codes: [] });
    const long = await analysed("GW170817-v2", 128, options);
    expect(long).toMatchObject({ from: 2, span: [-160, 4], codes: [] });
  });

  test("give the smallest that covers the segment", async () => {
    const { options, downloads } = await serve(versions(1, 2, 3), GW170817());
    const short = await analysed("GW170817", 8, options);
    expect(short).toMatchObject({ from: 3, span: [-16, 16], codes: [] });
    expect(downloads()).toEqual([expect.stringMatching(/-32.hdf5$/)]);
    const long = await analysed("GW170817", 64, options);
    expect(long).toMatchObject({ from: 3, span: [-96, 4], codes: [] });
  });

  test("are preferred to the run's if they hold the segment, but less noise before it", async () => {
    const files = [file(undefined, 4096), file("GW170817-v1", 2048, { before: 70 })];
    const { options } = await serve(versions(1), files);
    const long = await analysed("GW170817-v1", 64, options);
    expect(long).toMatchObject({ from: 1, span: [-70, 4], codes: [] });
  });

  test("are used where the run's file is NaN at the event", async () => {
    const blank = file(undefined, 4096, { value: NAN });
    for (const duration of [32, 4096]) {
      const { options } = await serve(versions(1), [blank, file("GW170817-v1", duration)]);
      expect(await analysed("GW170817", 64, options)).toMatchObject({ from: 1, codes: [] });
      const span = await Data.fromGwosc("L1", SECOND - 4, SECOND + 4, options);
      expect(outline(span)).toEqual({ from: 1, span: [-4, 4], codes: ["STRAIN_FALLBACK"] });
      expect(span.warnings[0].message).toMatch(/have gaps in GPS .* that of GW170817-v1/);
    }
  });

  test("do not replace a run's span that is whole, or that is no worse", async () => {
    for (const [value, count] of [
      [RUN, 1],
      [NAN, 2],
    ]) {
      const own = [1, 2].map((number) => file(`GW170817-v${number}`, 32, { value: NAN }));
      const files = [file(undefined, 4096, { value }), ...own];
      const { options, downloads } = await serve(versions(1, 2), files);
      const span = await Data.fromGwosc("L1", SECOND - 4, SECOND + 4, options);
      expect([outline(span), downloads().length]).toEqual([
        { from: value, span: [-4, 4], codes: [] },
        count,
      ]);
    }
  });
});

describe("other strain than the version's", () => {
  test.each([
    ["has no file of L1", [], 8],
    ["has a gap in L1 at the event", [[32, { value: NAN }]], 8],
    ["has no file of L1 long enough for a segment of 64 s", [[32]], 64],
  ])("is the run's, with a warning, if it %s", async (reason, own, duration) => {
    const files = [file(undefined, 4096), ...own.map((rest) => file("GW170817-v1", ...rest))];
    const { server, options } = await serve(versions(1), files);
    const result = await analysed("GW170817-v1", duration, options);
    expect(result).toMatchObject({ from: RUN, codes: ["STRAIN_FALLBACK"] });
    expect(result.told).toMatch(
      `GW170817-v1 ${reason}, so the strain is that of the observing run`,
    );
    await server.stop();
    expect(await analysed("GW170817-v1", duration, options)).toEqual(result);
  });

  test("is told by the data of the library, and by the command", async () => {
    const { server, options } = await serve(versions(1), [file(undefined, 4096)]);
    const data = await Data.fromEvent("GW170817", "L1", options);
    expect(outline(data)).toEqual({ from: RUN, span: [-120, 8], codes: ["STRAIN_FALLBACK"] });
    const env = { ...process.env, CHIRPWAVE_GWOSC_URL: server.url, CHIRPWAVE_CACHE: options.cache };
    const words = [`${ROOT}dist/cli/main.js`, "fit", "GW170817", "--duration", "4"];
    expect((await node(words, { env })).stderr).toContain(data.warnings[0].message);
  });

  test.each([
    ["absent", []],
    ["NaN", [[undefined, 4096, { value: NAN }]]],
  ])("is an earlier version's if the run's is %s, unless a version was named", async (_, run) => {
    const files = [...run.map((own) => file(...own)), file("GW170817-v1", 32)];
    const { options } = await serve(versions(1, 2), files);
    const result = await analysed("GW170817", 8, options);
    expect([result.from, result.codes]).toEqual([1, ["STRAIN_FALLBACK"]]);
    expect(result.told).toMatch(/^GW170817-v2 has no file of L1, .* that of GW170817-v1/);
    await expectRejection(analysed("GW170817-v2", 8, options), "OUT_OF_RANGE", "Name GW170817-v1");
  });

  test("is not taken because a list could not be had", async () => {
    const { server, options, downloads } = await serve(versions(1), [file(undefined, 4096)]);
    for (const status of [404, 403, 500]) {
      server.mishaps.push([/v1\/strain-files/, busy(status)]);
      const fetching = Data.fromEvent("GW170817", "L1", { ...options, attempts: 1 });
      await expectRejection(fetching, "NETWORK_FAILED", `HTTP status ${status}`);
    }
    expect(downloads()).toEqual([]);
  });
});

test("a long download says its size, and which version has a short file, before it starts", async () => {
  const files = [file("GW170817-v1", 32), file("GW170817-v2", 32), file("GW170817-v3", 4096)];
  const { options, stages, downloads } = await serve(versions(1, 2, 3), files);
  const result = await analysed("GW170817", 8, options);
  expect([result.from, result.codes, downloads().length]).toEqual([3, ["LARGE_DOWNLOAD"], 1]);
  expect(result.told).toMatch(/4096 s, about 134 MB, .* GW170817-v2 has files of 32 s/);
  expect(stages.find((stage) => stage !== "asking GWOSC")).toBe(
    "GW170817-v2 has files of 32 s; downloading 4096 s of L1 (6 MB)",
  );
  expect((await analysed("GW170817", 8, options)).codes).toEqual([]);
  // A short file would not do for this segment.
  const long = await analysed("GW170817", 64, { ...options, cache: false });
  expect([long.codes, stages.at(-1)]).toEqual([[], expect.stringMatching(/4096.hdf5 \(6 MB\)$/)]);
});

describe("a name", () => {
  const events = [
    eventRow("GW200115_042309", 1, 1263097407.7, { shortName: "GW200115-v1" }),
    eventRow("GW200115_042309", 2, 1263097407.7),
    ...[1, 3].map((version) => eventRow("GW150914", version, 1126259462.4)),
    eventRow("GW190412", 3, 1239082262.2),
    eventRow("GW190412", 4, 1239082262.1, { shortName: "GW190412_053044-v4" }),
    eventRow("200214_224526", 1, 1265755544.5),
  ];

  test.each([
    ["GW200115", "GW200115_042309-v2"],
    ["GW200115-v2", "GW200115_042309-v2"],
    ["GW200115_042309-v1", "GW200115-v1"],
    ["GW150914_095045", "GW150914-v3"],
    ["GW150914_095045-v1", "GW150914-v1"],
    ["GW190412_053044-v3", "GW190412-v3"],
    ["GW200214_224526", "200214_224526-v1"],
  ])("such as %s means %s", async (name, id) => {
    expect((await findEvent(name, (await serve(events, [])).options)).id).toBe(id);
  });

  test("with another time of that day is refused", async () => {
    const { options } = await serve(events, []);
    await expectRejection(
      findEvent("GW150914_095047", options),
      "INVALID_ARGUMENT",
      "of GW150914.",
    );
  });

  test("leads to the route of its row's detail_url, not that of its short name", async () => {
    const rows = [
      eventRow("GW170817", 1, GPS, { shortName: "GW170817_124104-v1" }),
      eventRow("GW170817", 2, GPS, { route: "renamed-v2" }),
    ];
    const { options } = await serve(rows, [file("GW170817-v1", 32), file("renamed-v2", 32)]);
    expect((await Data.fromEvent("GW170817", "L1", options)).td[0]).toBe(2);
    // An event that a program stored may lack the address.
    const { detailUrl, ...stored } = await findEvent("GW170817-v1", options);
    expect(detailUrl).toContain("/event-versions/GW170817-v1");
    expect((await Data.fromEvent(stored, "L1", options)).td[0]).toBe(1);
  });
});

describeShared("every row of GWOSC's list of versions", () => {
  test("is found by each of its names, and has its files asked for at its own route", async () => {
    const rows = parse(readFileSync(dataFile("gwosc/event-versions.csv")), { columns: true });
    const events = rows.map(({ name, shortName, version, gps, detail_url }) => ({
      ...eventRow(name, Number(version), Number(gps)),
      shortName,
      route: detail_url.split("/").at(-1),
    }));
    const { server, options } = await serve(events, []);
    expect(events.length).toBeGreaterThan(180);
    for (const { name, shortName, version, route } of events) {
      const latest = Math.max(
        ...events.filter((row) => row.name === name).map((row) => row.version),
      );
      for (const typed of [shortName, route])
        expect(await findEvent(typed, options)).toMatchObject({ name, version });
      for (const typed of [name, shortName.replace(/-v\d+$/, "")])
        expect(await findEvent(typed, options)).toMatchObject({ name, version: latest });
      await expectRejection(Data.fromEvent(shortName, "H1", options), "OUT_OF_RANGE");
      expect(server.requests.join()).toContain(`/event-versions/${route}/strain-files`);
    }
  });
});

/** Sends every request to the imitation, whatever its address, and records the addresses. */
function intercept(server) {
  const [direct, asked] = [fetch, []];
  vi.stubGlobal("fetch", (url, options) => {
    asked.push(url);
    return direct(url.replace(/^https?:\/\/[^/]+/, server.url), options);
  });
  onTestFinished(() => vi.unstubAllGlobals());
  return asked;
}

test.each([
  ["http://gwosc.invalid/L1.hdf5", "https://gwosc.invalid/L1.hdf5"],
  ["http://gwosc.org/L1.hdf5?format=json", "https://gwosc.invalid/L1.hdf5?format=json"],
  ["https://elsewhere.invalid/L1.hdf5", "https://elsewhere.invalid/L1.hdf5"],
])("the link %s of a service on https is fetched as %s", async (url, expected) => {
  const linked = { ...(await file("GW170817-v1", 32)), url, path: "/L1.hdf5" };
  const { server, options } = await serve(versions(1), [linked]);
  const asked = intercept(server);
  await Data.fromEvent("GW170817", "L1", { ...options, baseUrl: "https://gwosc.invalid" });
  expect(asked.filter((address) => !address.startsWith("https:"))).toEqual([]);
  expect(asked.at(-1)).toBe(expected);
});

describe("a cache that 0.1.0 filled serves without the service", () => {
  const ROOT_URL = "https://gwosc.invalid/api/v2";
  const url = "http://gwosc.invalid/L1.hdf5";
  const list = (rows) => JSON.stringify({ version: 1, time: 0, rows });

  function offline(entries) {
    const cache = scratch(`cache-${caches++}`);
    mkdirSync(cache);
    const events = { [`${ROOT_URL}/event-versions?name-contains=GW170817`]: list(versions(1)) };
    for (const [key, content] of Object.entries({ ...events, ...entries }))
      writeFileSync(`${cache}/${createHash("sha256").update(key).digest("hex")}`, content);
    vi.stubGlobal("fetch", () => Promise.reject(new TypeError("fetch failed")));
    onTestFinished(() => vi.unstubAllGlobals());
    return { baseUrl: "https://gwosc.invalid", cache, attempts: 1 };
  }

  test("a file that it has under its http link", async () => {
    const { start, bytes } = await file("GW170817-v1", 4096);
    const route = `${ROOT_URL}/event-versions/GW170817-v1/strain-files?detector=L1&sample-rate=4`;
    const options = offline({
      [`${route}&duration=32&file-format=hdf`]: list([]),
      [`${route}&duration=4096&file-format=hdf`]: list([
        { gps_start: start, duration: 4096, download_url: url },
      ]),
      [url]: bytes,
    });
    expect(await analysed("GW170817", 8, options)).toMatchObject({ from: 1, codes: [] });
  });

  test("the run's file of a long segment, with a warning", async () => {
    const { start, bytes } = await file(undefined, 4096);
    const query = `detector=L1&sample-rate=4&start=${SECOND - 96}&stop=${SECOND + 4}`;
    const options = offline({
      [`${ROOT_URL}/strain-files?${query}`]: list([{ gps_start: start, hdf5_url: url }]),
      [url]: bytes,
    });
    const result = await analysed("GW170817", 64, options);
    expect(result).toMatchObject({ from: RUN, codes: ["STRAIN_FALLBACK"] });
  });
});
