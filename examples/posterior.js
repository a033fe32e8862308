// The posterior of a simulated signal, on every core, with its plot as corner.svg: node examples/posterior.js
import { writeFile } from "node:fs/promises";
import { init, WorkerPool } from "chirpwave";
import { prepareAnalysis, sample, simulatedEvent } from "chirpwave/analysis";
import { plotCorner } from "chirpwave/plot";

await init();
// For real data: await readEvent({ strain: [{ source: "H1.hdf5" }, { source: "L1.hdf5" }], gps })
const analysis = prepareAnalysis(simulatedEvent(), { prior: { M_c: [20, 45] } });
const { samples, summary } = await sample(analysis, { seed: 1, pool: await WorkerPool.create() });
await writeFile("corner.svg", plotCorner(samples));
console.log(`M_c ${Math.round(summary.M_c.median)}`); // prints M_c 31
