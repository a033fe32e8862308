/** The files that each released version wrote open with what was put in them. */

import * as fs from "node:fs";
import { join } from "node:path";
import { Data, encodeWaveform, PowerSpectrum, readPosterior } from "chirpwave";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { expectWithin } from "../expectations.js";
import { chirpwave, scratchFolder } from "../processes.js";
import * as subjects from "./subjects.js";

const { GPS, SERIES_FORMATS, SOURCE } = subjects;
const scratch = scratchFolder();

/** The type of each field, by its path. */
const fieldsOf = (value, path = "") =>
  typeof value !== "object" || Array.isArray(value)
    ? [`${path} ${typeof value}`]
    : Object.entries(value ?? {}).flatMap(([key, own]) => fieldsOf(own, `${path}.${key}`));

it("has the files of the first release", () => {
  expect(subjects.versions).toContain("0.1.0");
});

describe.each(subjects.versions)("of version %s,", (version) => {
  const at = (name) => join(subjects.FIXTURES, version, name);
  const jsonIn = (path) => JSON.parse(fs.readFileSync(path, "utf8"));

  it.each(SERIES_FORMATS)("strain and a noise curve open from %s", async (format) => {
    expect(await Data.fromFile(at(`strain.${format}`))).toMatchObject(subjects.STRAIN);
    expect(await PowerSpectrum.fromFile(at(`noise.${format}`))).toMatchObject(subjects.NOISE);
  });

  it.each(["txt", "csv", "npz"])("a waveform's %s is what is written today", (format) => {
    const today = Buffer.concat([...encodeWaveform(subjects.WAVEFORM, format)]);
    expect(today.equals(fs.readFileSync(at(`waveform.${format}`)))).toBe(true);
  });

  it.each(["result.json", "bilby_result.json", "samples.csv"])(
    "a posterior opens from %s",
    async (name) => {
      const { samples, lnBayesFactor } = jsonIn(at("sample/result.json"));
      const read = await readPosterior(at(`sample/${name}`));
      for (const column of ["M_c", "d_L", "phase_c", "logLikelihood"])
        expect([...read.samples[column]]).toEqual(samples[column]);
      expectWithin(read.samples.M_c[0], SOURCE.M_c, 1);
      if (name.endsWith(".json")) expect(read).toMatchObject({ lnBayesFactor, triggerTime: GPS });
    },
  );

  it.each([["fit"], ["sample", "--effective-samples", 10]])(
    "the settings of %s still run, and result.json has lost no field",
    async (command, ...flags) => {
      const out = join(scratch, version + command);
      const config = ["--config", at("campaign/config.toml"), "--workers", 1, "--out", out];
      const { code, stderr } = await chirpwave(command, ...flags, ...config);
      expect(code, stderr).toBe(0);
      const [then, now] = [at(command), out].map((own) => jsonIn(join(own, "result.json")));
      expect(fieldsOf(now)).toEqual(expect.arrayContaining(fieldsOf(then)));
    },
  );

  it("a cache gives an event's strain without the service", async () => {
    const cache = join(scratch, `${version}cache`);
    fs.cpSync(at("cache"), cache, { recursive: true });
    vi.stubGlobal("fetch", () => Promise.reject(new TypeError("fetch failed")));
    onTestFinished(() => vi.unstubAllGlobals());
    const options = { baseUrl: subjects.SERVICE, cache, attempts: 1 };
    expect(await Data.fromEvent("GW150914", "H1", options)).toMatchObject(subjects.DOWNLOAD);
  });
});
