/** What relaxed SIMD's fused multiply-add would gain, in each runtime that has it. */

import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type * as chirpwave from "chirpwave";
import { writeBuilds } from "../fused.js";
import { median, ROOT, type Row } from "../measure.js";
import { SOURCE } from "../problem.js";
import { inPage } from "./browser.js";
import { GROUND } from "./time-domain.js";
import { BLACK_HOLES, NEUTRON_STARS } from "./waveforms.js";

type Library = typeof chirpwave;
const INPUTS = { BLACK_HOLES, NEUTRON_STARS, GROUND, SOURCE };

/** The workloads by name. It is sent as text, so it uses nothing from outside itself. */
function workloads(own: Library, inputs: typeof INPUTS): Record<string, () => unknown> {
  const spectrum = (
    model: chirpwave.IMRPhenomXAS,
    { source, fMax, duration }: typeof BLACK_HOLES,
  ) => {
    const length = (fMax - 20) * duration + 1;
    const plan = model.plan(Float64Array.from({ length }, (_, bin) => 20 + bin / duration));
    const out = plan.evaluate(source);
    return () => plan.evaluate(source, out);
  };
  const [psd, thm] = [own.PowerSpectrum.advancedLigo(), new own.IMRPhenomTHM({ fRef: 20 })];
  const segment = { duration: 4, startTime: 1e9, samplingFrequency: 4096, seed: 1 };
  const likelihood = new own.TransientLikelihoodFD({
    detectors: ["H1", "L1"].map((name) =>
      own.Detector.preset(name, { data: psd.simulateData({ ...segment, name }), psd }),
    ),
    waveform: new own.IMRPhenomD(),
    triggerTime: 1e9 + 2,
    fMin: 20,
    fMax: 512,
  });
  return {
    XAS: spectrum(new own.IMRPhenomXAS(), inputs.BLACK_HOLES),
    NRTidalv2: spectrum(new own.IMRPhenomD_NRTidalv2(), inputs.NEUTRON_STARS),
    THM: () => thm.polarizations(inputs.GROUND.source, inputs.GROUND.grid),
    likelihood: () => likelihood.evaluate(inputs.SOURCE),
  };
}

/** For each workload and each of 24 turns, how many more calls the second build makes than the first. */
function gains(builds: readonly Record<string, () => unknown>[]): [string, number[]][] {
  const rate = (call: () => unknown): number => {
    let [start, count] = [performance.now(), 0];
    for (; performance.now() - start < 60; count++) call();
    return count / (performance.now() - start);
  };
  return Object.keys(builds[0] ?? {}).map((name) => {
    const turn = (): number =>
      builds.map((own) => rate(own[name] as () => unknown)).reduce((plain, fused) => fused / plain);
    return [name, Array.from({ length: 24 }, turn).slice(5)];
  });
}

/** An expression for the result of `gains`, given the addresses of both builds. */
const program = (entries: readonly string[]): string => `(async () => {
  const builds = [];
  for (const entry of ${JSON.stringify(entries)}) {
    const library = await import(entry);
    await library.init();
    builds.push((${workloads})(library, ${JSON.stringify(INPUTS)}));
  }
  return JSON.stringify((${gains})(builds));
})()`;

function row(
  runtime: string,
  run: (folder: string) => string | undefined | Promise<string | undefined>,
): Row {
  return {
    name: `fused multiply-add in ${runtime}`,
    goal: "ship it if it gains over 15%",
    async measure() {
      const folder = mkdtempSync(join(tmpdir(), "chirpwave-bench-"));
      try {
        writeBuilds(folder);
        const output = await run(folder);
        if (!output) return { note: "skipped: the runtime is not installed" };
        const shown = ([name, ratios]: [string, number[]]): string =>
          `${name} ${(100 * (median(ratios) - 1)).toFixed(0)}%`;
        return { note: `gains ${JSON.parse(output).map(shown).join(", ")}` };
      } finally {
        rmSync(folder, { recursive: true });
      }
    },
  };
}

const BUILDS = ["plain", "fused"];

function inProcess(
  folder: string,
  command: string | undefined,
  ...flags: string[]
): string | undefined {
  const entries = BUILDS.map((build) => pathToFileURL(join(folder, build, "dist/index.js")).href);
  writeFileSync(join(folder, "main.mjs"), `console.log(await ${program(entries)});`);
  const env = { ...process.env, DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1" };
  return (
    command && execFileSync(command, [...flags, "main.mjs"], { cwd: folder, encoding: "utf8", env })
  );
}

/** A program that `npm test` has installed. */
function tool(scope: string, path: string): string | undefined {
  const folder = join(ROOT, "test/package/tools/node_modules", scope);
  return existsSync(folder) ? join(folder, readdirSync(folder).sort()[0] ?? "", path) : undefined;
}

async function inChromium(folder: string): Promise<string | undefined> {
  let output: string | undefined;
  await inPage("analyse", async (page) => {
    await page.route("**/builds/**", (route) =>
      route.fulfill({ path: join(folder, route.request().url().split("/builds/")[1] ?? "") }),
    );
    output = await page.evaluate(
      program(BUILDS.map((own) => `/builds/${own}/dist/browser/index.js`)),
    );
    return {};
  });
  return output;
}

const NODE_FLAGS = process.versions.node.startsWith("20.")
  ? ["--experimental-wasm-relaxed-simd"]
  : [];

export const fusedRows: readonly Row[] = [
  row("Node", (folder) => inProcess(folder, process.execPath, ...NODE_FLAGS)),
  row("Deno", (folder) => inProcess(folder, tool("@deno", "deno"), "run", "--allow-read")),
  row("Bun", (folder) => inProcess(folder, tool("@oven", "bin/bun"), "--no-install")),
  row("Chromium", inChromium),
];
