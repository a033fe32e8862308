/** The pages of the manual, and a folder in which their examples can run. */

import { mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { simulatedEvent } from "chirpwave/analysis";
import { afterAll, beforeAll } from "vitest";
import { eventRow, startGwosc } from "../io/gwosc-server.js";
import { ROOT, scratchFolder } from "../processes.js";

const inDocs = readdirSync(join(ROOT, "docs"), { recursive: true })
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name.replaceAll("\\", "/")}`);

export const pages = ["README.md", ...inDocs].map((name) => ({
  name,
  text: readFileSync(join(ROOT, name), "utf8"),
}));

export const blocksOf = (text, language) =>
  [...text.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"))].map(([, code]) => code);

async function standIn() {
  const { detectors, gps } = simulatedEvent();
  const [{ psd }] = detectors;
  const run = psd.simulateData({
    duration: 128,
    samplingFrequency: 4096,
    startTime: 1126259350,
    seed: 1,
    name: "L1",
  });
  const fileOf = async (data, event) => ({
    detector: data.name,
    event,
    start: data.startTime,
    duration: data.duration,
    bytes: await data.toBytes("hdf5"),
  });
  const files = [...detectors.map(({ data }) => fileOf(data, "GW150914-v3")), fileOf(run)];
  return startGwosc({ events: [eventRow("GW150914", 3, gps)], files: await Promise.all(files) });
}

/** Options for a process in a project that has chirpwave, and whose downloads come from loopback. */
export function exampleProject() {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(ROOT, join(cwd, "node_modules/chirpwave"));
  const env = {
    ...process.env,
    NO_COLOR: "1",
    FORCE_COLOR: undefined,
    CHIRPWAVE_CACHE: join(cwd, "cache"),
  };
  let server;
  beforeAll(async () => {
    server = await standIn();
    Object.assign(env, { CHIRPWAVE_GWOSC_URL: server.url, CHIRPWAVE_DCC_URL: server.url });
  });
  afterAll(() => server.stop());
  return { cwd, env };
}
