import { describe, expect, it } from "vitest";
import { printed } from "./programs.js";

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
