import {
  HeterodynedTransientLikelihoodFD,
  IMRPhenomD,
  IMRPhenomD_NRTidalv2,
  samplePrior,
  TransientLikelihoodFD,
  WorkerPool,
} from "chirpwave";
import { afterAll, expect, it } from "vitest";
import { expectRejection } from "../expectations.js";
import { asUserModel, evenGrid, NEUTRON_STARS, PRIOR, simulated } from "../problems.js";
import { script } from "../processes.js";

const pool = await WorkerPool.create({ size: 2 });
afterAll(() => pool.dispose());

const { options, source } = simulated({ seed: 1 });
const likelihood = new TransientLikelihoodFD(options);
const columns = { ...samplePrior(PRIOR, 3000, { seed: 1 }), psi: 0.3 };

it("gives a likelihood's own values, and leaves the caller's arrays alone", async () => {
  const copy = structuredClone(columns);
  const binned = new HeterodynedTransientLikelihoodFD({
    ...options,
    referenceParameters: source,
    marginalizePhase: true,
    fixedParameters: { q: 0.7 },
  });
  for (const own of [likelihood, binned]) {
    const remote = await pool.load(own);
    expect(await remote.evaluateBatch(columns)).toEqual(own.evaluateBatch(columns));
    expect(await remote.evaluateBatch({ ...source, q: [] })).toHaveLength(0);
    expect(await remote.evaluate(source)).toBe(own.evaluate(source));
    expect(await remote.gradient(source)).toEqual(own.gradient(source));
  }
  expect(columns).toEqual(copy);
});

it("runs models and plans, which may be disposed once loaded", async () => {
  const [model, grid] = [
    new IMRPhenomD_NRTidalv2({ fRef: 35, noTaper: true }),
    evenGrid(20, 3000, 20),
  ];
  const [plan, batch] = [model.plan(grid), { ...NEUTRON_STARS, q: evenGrid(-0.1, 1, 0.05) }];
  const [remotePlan, remoteModel] = [await pool.load(plan), await pool.load(model)];
  plan.dispose();
  expect(await remotePlan.evaluateBatch(batch)).toEqual(model.evaluateBatch(grid, batch));
  expect(await remoteModel.evaluateBatch(grid, batch)).toEqual(model.evaluateBatch(grid, batch));
  expect(await remoteModel.jacobian(grid, NEUTRON_STARS)).toEqual(
    model.jacobian(grid, NEUTRON_STARS),
  );
  await expectRejection(pool.load(plan), "DISPOSED");
});

it("takes its arguments as they were when the call was made", async () => {
  const [remote, changing] = [await pool.load(likelihood), { ...source }];
  const calls = [10, 20, 30, 40, 50, 60, 70].map((M_c) =>
    remote.evaluate(Object.assign(changing, { M_c })),
  );
  expect((await Promise.all(calls))[5]).toBe(likelihood.evaluate({ ...source, M_c: 60 }));
});

it("carries an error's code, value and row across, and the next call works", async () => {
  const remote = await pool.load(likelihood);
  expect(
    (await expectRejection(remote.evaluate({ ...source, q: -2 }), "OUT_OF_DOMAIN", "q = -2")).value,
  ).toBe(-2);
  await expectRejection(
    remote.evaluateBatch({ ...columns, s1_x: new Float64Array(3000).with(2777, 0.5) }),
    "UNSUPPORTED_PHYSICS",
    "row 2777",
  );
  expect(await remote.evaluate(source)).toBe(likelihood.evaluate(source));
  remote.dispose();
  await expectRejection(remote.evaluate(source), "DISPOSED");
});

it("refuses what holds a function, and what is no likelihood", async () => {
  await expectRejection(
    pool.load(new TransientLikelihoodFD({ ...options, waveform: asUserModel(new IMRPhenomD()) })),
    "INVALID_ARGUMENT",
    "function",
  );
  await expectRejection(pool.load({}), "INVALID_ARGUMENT", "likelihood");
  await expectRejection(WorkerPool.create({ size: 0 }), "INVALID_ARGUMENT", "size");
});

it("rejects the calls of a worker that dies, and answers the next before its replacement has loaded", async () => {
  const single = await WorkerPool.create({ size: 1 });
  const remote = await single.load(likelihood);
  const doomed = remote.evaluateBatch({ ...source, q: new Float64Array(200_000).fill(0.5) });
  single.scheduler.threads[0].handle.terminate();
  await expectRejection(doomed, "WORKER_FAILED", "died");
  expect(await remote.evaluate(source)).toBe(likelihood.evaluate(source));
  single.dispose();
});

it("rejects pending and later calls when it is disposed", async () => {
  const brief = await WorkerPool.create({ size: 2 });
  const remote = await brief.load(likelihood);
  const pending = remote.evaluateBatch(columns);
  brief[Symbol.dispose]();
  await expectRejection(pending, "DISPOSED", "pool");
  await expectRejection(brief.load(likelihood), "DISPOSED", "pool");
});

it("lets a script that never disposes it finish its calls and exit", async () => {
  const { code, stdout } = await script(
    `
    import { IMRPhenomD, WorkerPool } from "chirpwave";
    const remote = await (await WorkerPool.create({ size: 2 })).load(new IMRPhenomD());
    remote.evaluate([20, 30], ${JSON.stringify(source)}).then(({ plus }) => console.log(plus.re.length));`,
    { timeout: 20_000 },
  );
  expect([code, stdout]).toEqual([0, "2\n"]);
});

it("says what to do when called before init(), or when the wasm file is not found", async () => {
  const { stdout } = await script(`
    import { IMRPhenomD, init } from "chirpwave";
    const report = (error) => console.log(error.code, error.remedy);
    await (async () => new IMRPhenomD().plan([20]))().catch(report);
    await init({ wasm: "nowhere.wasm" }).catch(report);
    await Promise.all([init(), init()]);
    console.log(new IMRPhenomD().plan([20]).frequencies[0]);`);
  expect(stdout).toMatch(/^NOT_INITIALIZED .*init\(\).*\nWASM_UNAVAILABLE .*URL.*\n20\n$/);
});
