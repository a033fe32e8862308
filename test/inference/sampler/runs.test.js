import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { samplePosterior, TransientLikelihoodFD, uniform, WorkerPool } from "chirpwave";
import { expect, it, vi } from "vitest";
import { expectRejection } from "../../expectations.js";
import { PRIOR, simulated } from "../../problems.js";
import { ROOT, scratchFolder } from "../../processes.js";

const folder = scratchFolder();
const SIGNAL = { seed: 1, snr: 20, duration: 2, fMin: 30, fMax: 256 };
const likelihood = new TransientLikelihoodFD(simulated(SIGNAL).options);
const run = (options, own = likelihood, prior = PRIOR) =>
  samplePosterior(own, prior, { seed: 1, effectiveSamples: 500, ...options });
const unbroken = await run();

it.each([1, 2])("gives the same result on %i workers as on none", async (size) => {
  const pool = await WorkerPool.create({ size });
  expect(await run({ pool })).toEqual(unbroken);
  pool.dispose();
});

it("goes on to the same result after a kill at a random moment", async () => {
  const checkpoint = join(folder, "killed");
  const source = `import * as cw from "chirpwave";
    await cw.init();
    const { PRIOR, simulated } = await import("./test/problems.js");
    const likelihood = new cw.TransientLikelihoodFD(simulated(${JSON.stringify(SIGNAL)}).options);
    await cw.samplePosterior(likelihood, PRIOR, { seed: 1, effectiveSamples: 500, checkpoint: process.argv[1] });`;
  const child = spawn(process.execPath, ["--input-type=module", "-e", source, checkpoint], {
    cwd: ROOT,
    stdio: "inherit",
  });
  const ended = once(child, "exit");
  while (!existsSync(checkpoint) && child.exitCode === null) await sleep(10);
  const delay = 1500 * Math.random();
  await sleep(delay);
  child.kill("SIGKILL");
  await ended;
  expect(existsSync(checkpoint)).toBe(true);
  expect(await run({ checkpoint }), `killed after ${delay} ms`).toEqual(unbroken);
});

it("goes on to the same result from the checkpoint of any stage", async () => {
  const [saved, now] = [[], performance.now.bind(performance)];
  // The clock leaps at each round, so that every one is saved.
  let skipped = 0;
  const clock = vi.spyOn(performance, "now").mockImplementation(() => now() + skipped);
  const store = { read: async () => undefined, write: async (bytes) => saved.push(bytes) };
  await run({ checkpoint: store, onProgress: () => (skipped += 2000) });
  clock.mockRestore();
  expect(saved.length).toBeGreaterThan(8);
  for (const index of [1, saved.length >> 1, -3, -2, -1]) {
    const checkpoint = { read: async () => saved.at(index), write: async () => {} };
    expect(await run({ checkpoint }), `round ${index}`).toEqual(unbroken);
  }
});

it("reports progress and provisional samples, and can be cancelled", async () => {
  const [controller, fractions, shown] = [new AbortController(), [], []];
  const onProgress = ({ stage, fraction }) => {
    fractions.push(fraction);
    if (stage === "sampling") controller.abort();
  };
  const checkpoint = join(folder, "cancelled");
  const options = { signal: controller.signal, onProgress, onSamples: (own) => shown.push(own) };
  await expectRejection(run({ ...options, checkpoint }), "ABORTED");
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect(Object.keys(shown.at(-1))).toEqual(expect.arrayContaining(Object.keys(PRIOR)));
  expect(await run({ checkpoint })).toEqual(unbroken);
});

it("refuses a checkpoint of other data or settings, or a damaged one, and leaves it alone", async () => {
  const checkpoint = join(folder, "refused");
  await expectRejection(run({ checkpoint, maxCalls: 1 }), "LIMIT_EXCEEDED");
  const bytes = readFileSync(checkpoint);
  const other = new TransientLikelihoodFD(simulated({ ...SIGNAL, seed: 2 }).options);
  const refused = (running, cause) => expectRejection(running, "INVALID_ARGUMENT", cause);
  await refused(run({ checkpoint }, other), /other data/);
  await refused(run({ checkpoint, seed: 2 }), /another seed/);
  await refused(run({ checkpoint }, likelihood, { ...PRIOR, q: uniform(0.2, 1) }), /another prior/);
  expect(readFileSync(checkpoint)).toEqual(bytes);
  writeFileSync(checkpoint, bytes.subarray(0, -9));
  await expectRejection(run({ checkpoint }), "INVALID_FILE", /damaged/);
  writeFileSync(checkpoint, "my notes\n");
  await expectRejection(run({ checkpoint }), "INVALID_FILE", /another kind of file/);
  expect(readFileSync(checkpoint, "utf8")).toBe("my notes\n");
});
