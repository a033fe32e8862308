import { describe, expect, it } from "vitest";
import { printed } from "./programs.js";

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
