/** For phenomt.py: reads cases as JSON lines, and writes the modes, h+ and hx of each as raw doubles. */

import { createInterface } from "node:readline";
import { IMRPhenomTHM, init } from "chirpwave";

await init();
for await (const line of createInterface({ input: process.stdin })) {
  const { params, fRef, start, deltaT, count } = JSON.parse(line);
  const times = Float64Array.from({ length: count }, (_, index) => start + index * deltaT);
  const model = new IMRPhenomTHM({ fRef });
  const { plus, cross } = model.evaluate(times, params);
  const modes = model.complexModes(times, params).slice(0, 5);
  for (const row of [...modes.flatMap(({ re, im }) => [re, im]), plus, cross]) {
    process.stdout.write(new Uint8Array(row.buffer));
  }
}
