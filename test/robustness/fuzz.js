/**
 * `node fuzz.js PATTERN [SCALE] [SEED]` spoils the good calls whose name matches, in a scratch folder.
 * It prints a JSON line before each call, for a parent that must tell what hung or died, and one for
 * each fault. A greater SCALE tries more.
 */

import { createHash } from "node:crypto";
import { writeSync } from "node:fs";
import { ChirpwaveError, Data, PowerSpectrum } from "chirpwave";
import fc from "fast-check";
import { eventRow, startGwosc } from "../io/gwosc-server.js";
import { CALLS, GPS, RECEIVERS, STRAYS } from "./calls.js";
import { isExtreme, labelOf, spoiled, spoilings } from "./spoil.js";
import { publicFunctions } from "./surface.js";

const [pattern = "", scale = 1, seed = 12] = process.argv.slice(2);
/** For each function: single changes, single changes to an extreme, and pairs of changes. */
const RUNS = { usual: [150, Infinity, 30], slow: [12, 6, 2] };
/** The good call is repeated after so many bad ones. */
const CHECK_EVERY = 10;
/** Arrays in JavaScript are under no cap, so the whole process is watched. */
const MOST_KIB = 2 * 2 ** 20;

function say(fields) {
  for (const line = `${JSON.stringify(fields)}\n`; ; ) {
    try {
      return writeSync(1, line);
    } catch (error) {
      if (error.code !== "EAGAIN") throw error;
    }
  }
}

/** Calls `visit` with the path and the value of each number, text and typed array in a result. */
function walk(value, visit, path = "", seen = new Set()) {
  if (typeof value !== "object" || ArrayBuffer.isView(value)) return visit(path, value);
  if (value === null || seen.has(value)) return;
  seen.add(value);
  const entries = value instanceof Map ? value : Object.entries(value.next ? [...value] : value);
  for (const [key, own] of entries) walk(own, visit, `${path}.${key}`, seen);
}

function nonFiniteIn(result, { unbounded }) {
  let found;
  walk(result, (path, value) => {
    const odd =
      typeof value === "string"
        ? /\b(NaN|Infinity)\b/.exec(value)?.[0]
        : (value instanceof Float64Array ? value : [value]).find(
            (own) =>
              typeof own === "number" &&
              !Number.isFinite(own) &&
              !unbounded?.test(path) &&
              !unbounded?.test(`${path} ${own}`),
          );
    if (odd !== undefined) found ??= `gives ${odd} in result${path}`;
  });
  return found;
}

function digestOf(result) {
  const hash = createHash("sha1");
  walk(result, (path, value) =>
    hash.update(path).update(ArrayBuffer.isView(value) ? value : String(value)),
  );
  return hash.digest("hex");
}

/** What `inspect` makes of the result, which is then disposed if it is a new object. */
async function outcomeOf({ call }, self, args, inspect) {
  const result = await call(self, args);
  const outcome = inspect(result);
  if (!Object.values(args).includes(result)) result?.dispose?.();
  return outcome;
}

async function faultOf(target, self, args, good) {
  try {
    return await outcomeOf(target, self, args, (result) => nonFiniteIn(result, good));
  } catch (error) {
    const isExplained =
      error instanceof ChirpwaveError && error.code !== "INTERNAL_ERROR" && error.remedy;
    // Past a stated limit is one thing, and using up the memory that tests allow is another.
    if (isExplained && !/memory has no room/.test(error.problem)) return undefined;
    return `throws ${error?.stack?.split("\n").slice(0, 2).join(" ")}`;
  }
}

function casesFor(name, good) {
  const all = spoilings(good, STRAYS);
  if (all.length === 0) return [];
  const [singles, extremes, pairs] = RUNS[good.isSlow ? "slow" : "usual"].map((runs) =>
    Math.ceil(runs * scale),
  );
  const draw = (arbitrary, numRuns) =>
    fc.sample(arbitrary, { seed: Number(seed) + name.length, numRuns, unbiased: true });
  const some = (list, most) => {
    const count = Math.min(most, list.length);
    const [chosen] = draw(fc.shuffledSubarray(list, { minLength: count, maxLength: count }), 1);
    return chosen.map((own) => [own]);
  };
  const holds = (a, b) => `${a.path},`.startsWith(`${b.path},`);
  const any = fc.nat(all.length - 1).map((index) => all[index]);
  return [
    ...some(
      all.filter((own) => !isExtreme(own)),
      singles,
    ),
    ...some(all.filter(isExtreme), extremes),
    ...draw(fc.tuple(any, any), pairs).filter(([a, b]) => !holds(a, b) && !holds(b, a)),
  ];
}

async function fuzz(name, target, make) {
  const [good, self] = [CALLS[name] ?? [], await make?.()];
  const report = (label, fault) => fault && say({ name, label, fault });
  const goodOutcome = () =>
    outcomeOf(target, self, good, (result) => nonFiniteIn(result, good) ?? digestOf(result));
  say({ name, label: "the good call" });
  const expected = await goodOutcome().catch((error) => `throws ${error}`);
  if (/^(throws|gives)/.test(expected)) return report("the good call", expected);
  const cases = casesFor(name, good);
  for (const [index, changes] of cases.entries()) {
    const label = changes.map(labelOf).join(" and ");
    say({ name, label });
    const allowance = good.copies && /NaN|Infinity/.test(label) ? { unbounded: /./ } : good;
    report(label, await faultOf(target, self, changes.reduce(spoiled, [...good]), allowance));
    if (process.resourceUsage().maxRSS > MOST_KIB) throw new Error(`${name}, ${label}: over 2 GiB`);
    const isDue = (index + 1) % CHECK_EVERY === 0 || index === cases.length - 1;
    if (isDue && (await goodOutcome().catch(String)) !== expected)
      return report(label, "spoils the good call after it, or one before it did");
  }
  if (!self?.dispose) return;
  self.dispose();
  report("after dispose", await faultOf(target, self, good, good));
}

/** Both services are played by one server of our own. */
async function startServices() {
  const start = GPS - 2;
  const data = new Data({
    td: new Float64Array(4 * 4096).fill(1e-21),
    deltaT: 1 / 4096,
    startTime: start,
    name: "H1",
  });
  const strain = { detector: "H1", start, duration: 32, bytes: await data.toBytes("hdf5") };
  const curve = await new PowerSpectrum({
    frequencies: [10, 100, 9000],
    values: [1e-44, 1e-46, 1e-45],
  }).toBytes("txt");
  const server = await startGwosc({
    events: [eventRow("GW150914", 1, GPS)],
    files: [strain, { ...strain, event: "GW150914-v1" }],
  });
  server.mishaps.push(...Array(5000).fill([/_asd\.txt$/, (response) => response.end(curve)]));
  Object.assign(process.env, {
    CHIRPWAVE_GWOSC_URL: server.url,
    CHIRPWAVE_DCC_URL: server.url,
    CHIRPWAVE_CACHE: "cache",
  });
  return server;
}

const server = await startServices();
for (const [name, target] of await publicFunctions()) {
  if (!new RegExp(pattern).test(name)) continue;
  const makers = target.owner ? RECEIVERS[target.owner] : [undefined];
  if (makers && (name in CALLS || target.takesNothing))
    for (const make of makers) await fuzz(name, target, make);
  else say({ name, label: "", fault: "has no good call in test/robustness/calls.js" });
}
await server.stop();
