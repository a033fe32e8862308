/** node test/io/fuzz.js frame|npy|table|hdf5 SECONDS [SEED] */

import { init } from "chirpwave";
import fc from "fast-check";
import { damagedFiles, readsOrExplains } from "./mutations.js";

const [parser, seconds, seed = Date.now() % 2 ** 31] = process.argv.slice(2);
await init();
let [runs, opened, slowest] = [0, 0, 0];
const property = fc.asyncProperty(damagedFiles(parser), async (bytes) => {
  const start = performance.now();
  opened += await readsOrExplains(bytes);
  slowest = Math.max(slowest, performance.now() - start);
  runs++;
});
await fc.assert(property, {
  seed: Number(seed),
  numRuns: Infinity,
  interruptAfterTimeLimit: 1000 * seconds,
});
const peak = Math.round(process.resourceUsage().maxRSS / 1024);
console.log(
  `${parser}, seed ${seed}: ${runs} files, ${opened} opened, slowest ${Math.round(slowest)} ms, peak ${peak} MB`,
);
