/** Memory that runs out, and memory that must not grow. Each case has a process to itself. */

import { describe, expect, it } from "vitest";
import { node } from "../processes.js";

const PRELUDE = `
import * as cw from "chirpwave";
const instances = [];
WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
  construct: (Class, args) => instances[instances.push(new Class(...args)) - 1],
});
await cw.init();
const source = { M_c: 28, q: 0.8, s1_z: 0.1, s2_z: 0, d_L: 900, iota: 0.4, phase_c: 1, ra: 1, dec: -1, psi: 0.3, t_c: 0 };
const psd = cw.PowerSpectrum.advancedLigo();
const networkOf = (duration, fMax) => ({
  detectors: ["H1", "L1"].map((name) =>
    cw.Detector.preset(name, { psd, data: psd.simulateData({ duration, samplingFrequency: 1024, startTime: 1e9, seed: 1, name }) }),
  ),
  waveform: new cw.IMRPhenomD(), triggerTime: 1e9 + duration / 2, fMin: 30, fMax,
});
const gridOf = (length) => Float64Array.from({ length }, (_, bin) => 20 + bin / 1024);
`;

async function printed(flags, program) {
  const { code, stdout, stderr } = await node([
    ...flags,
    "--input-type=module",
    "--eval",
    PRELUDE + program,
  ]);
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
}

describe.concurrent("with 32 MiB of wasm memory", () => {
  const capped = (program) => printed(["--wasm-max-mem-pages=512"], program);

  it("what does not fit is an error, after which old objects and new ones work", async () => {
    const { failures, answers } = await capped(`
      const [small, large] = [networkOf(2, 200), networkOf(64, 500)];
      const [likelihood, plan] = [new cw.TransientLikelihoodFD(small), new cw.IMRPhenomXAS().plan([20, 30])];
      const answer = () => [
        likelihood.evaluate(source),
        plan.evaluate(source).plus.re[1],
        new cw.IMRPhenomT().evaluate([-0.1, 0], source).plus[0],
        cw.whiten(small.detectors[0].data, { psd, fMin: 30 }).td[1000],
      ].join();
      const [held, long] = [[], new cw.Data({ td: new Float64Array(2 ** 23).fill(1), deltaT: 1 / 1024 })];
      const hungry = [
        () => new cw.IMRPhenomD().plan(gridOf(2 ** 22)),
        () => long.fd,
        () => cw.highpass(long, 20),
        () => psd.simulateData({ duration: 4096, samplingFrequency: 1024, seed: 1 }),
        () => new cw.IMRPhenomD().polarizations({ ...source, M_c: 1.2 }, { fMin: 12, deltaT: 1 / 4096 }),
        () => { while (held.length < 500) held.push(new cw.TransientLikelihoodFD(large)); },
      ];
      const [failures, answers] = [[], [answer()]];
      for (const call of [...hungry, ...hungry]) {
        try { call(); failures.push(call + " fitted"); } catch (error) { failures.push(error.code ? error.code + " " + error.message : error.stack); }
        answers.push(answer());
        for (const own of held.splice(1)) own.dispose();
        answers.push(answer());
      }
      if (held[0].evaluate(source) !== new cw.TransientLikelihoodFD(large).evaluate(source)) answers.push("differs");
      console.log(JSON.stringify({ failures, answers }));`);
    expect(failures).toEqual(
      Array(12).fill(expect.stringMatching(/^LIMIT_EXCEEDED WebAssembly memory has no room/)),
    );
    expect(answers).toEqual(Array(25).fill(expect.not.stringContaining("NaN")));
    expect(new Set(answers).size).toBe(1);
  });

  it("a search that is under way fails cleanly, and a pool's worker recovers", async () => {
    const outcomes = await capped(`
      const codeOf = (promise) => promise.then(() => "done", (error) => error.code ?? String(error));
      const likelihood = new cw.TransientLikelihoodFD(networkOf(2, 200));
      const prior = { ...source, M_c: cw.uniform(20, 40), t_c: cw.uniform(-0.1, 0.1) };
      let calls = 0;
      const onProgress = () => { try { if (++calls === 2) new cw.IMRPhenomD().plan(gridOf(2 ** 22)); } catch {} };
      const searches = [{ onProgress }, {}];
      const outcomes = [];
      for (const options of searches) outcomes.push(await codeOf(cw.maximizeLikelihood(likelihood, prior, options)));
      const pool = await cw.WorkerPool.create({ size: 1 });
      const [remote, model] = [await pool.load(likelihood), await pool.load(new cw.IMRPhenomD())];
      const before = await remote.evaluate(source);
      outcomes.push(await codeOf(model.evaluate(gridOf(2 ** 22), source)), (await remote.evaluate(source)) === before);
      console.log(JSON.stringify(outcomes));`);
    expect(outcomes).toEqual(["LIMIT_EXCEEDED", "done", "LIMIT_EXCEEDED", true]);
  });
});

describe.concurrent("memory stays flat over", () => {
  /** The MiB by which wasm memory, the heap with its buffers, and the process grow from a fifth of the way to the end. */
  const growth = (setup, count, step) =>
    printed(
      ["--expose-gc"],
      `${setup}
      const measure = async () => {
        // Wasm memory is read first, since only forgotten objects should be left to finalisers.
        const wasm = instances.at(-1).exports.memory.buffer.byteLength;
        for (let round = 0; round < 3; round++) await new Promise((resolve) => setTimeout(resolve, 50, gc()));
        const { heapUsed, arrayBuffers, rss } = process.memoryUsage();
        return { wasm, heap: heapUsed + arrayBuffers, rss };
      };
      let first;
      for (let index = 0; index < ${count}; index++) {
        if (index === ${count / 5}) first = await measure();
        ${step}
      }
      const last = await measure();
      console.log(JSON.stringify(Object.fromEntries(Object.keys(last).map((key) => [key, (last[key] - first[key]) / 2 ** 20]))));`,
    );

  function expectFlat({ wasm, heap, rss }) {
    expect(wasm).toBe(0);
    expect(heap).toBeLessThan(2);
    expect(rss).toBeLessThan(40);
  }

  it("a million likelihood calls, of which some fail", async () => {
    const setup = "const likelihood = new cw.TransientLikelihoodFD(networkOf(1, 60));";
    const step = `likelihood.evaluate({ ...source, M_c: 28 + index / 1e6 });
      if (index % 50 === 0) try { likelihood.evaluate({ ...source, q: -1 }); } catch {}`;
    expectFlat(await growth(setup, 1e6, step));
  });

  const LIKELIHOODS = `const network = networkOf(4, 400);
    const kinds = [
      () => new cw.TransientLikelihoodFD(network),
      () => new cw.TransientLikelihoodFD({ ...network, marginalizeTime: true, marginalizePhase: true }),
      () => new cw.HeterodynedTransientLikelihoodFD({ ...network, referenceParameters: source, nBins: 30 }),
    ];`;

  it("a thousand likelihoods that are disposed", async () => {
    expectFlat(
      await growth(
        LIKELIHOODS,
        1000,
        "const own = kinds[index % 3](); own.gradient(source); own.dispose();",
      ),
    );
  });

  it("a thousand likelihoods that are forgotten", async () => {
    const step =
      "kinds[index % 3]().evaluate(source); if (index % 20 === 0) await new Promise((resolve) => setTimeout(resolve, 5, gc()));";
    const { wasm, ...others } = await growth(LIKELIHOODS, 1000, step);
    expect(wasm).toBeLessThan(4);
    expectFlat({ wasm: 0, ...others });
  });

  it("fifty pools", async () => {
    const step = `const pool = await cw.WorkerPool.create({ size: 2 });
      await (await pool.load(likelihood)).evaluateBatch({ ...source, M_c: gridOf(64) });
      pool.dispose();`;
    expectFlat(
      await growth("const likelihood = new cw.TransientLikelihoodFD(networkOf(4, 400));", 50, step),
    );
  });
});
