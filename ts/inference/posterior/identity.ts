/** A problem tried at a few draws of its prior, which shows its faults early and tells it from others. */

import { recipeOf } from "../../models/source.js";
import { Batch } from "../../parameters/rows.js";
import type { Crew } from "../../pool/crew.js";
import { borrowing } from "../../runtime/ownership.js";
import type { Params } from "../../types.js";
import type { Problem } from "../problem.js";
import { describeSpace, Space } from "../space.js";
import type { Identity } from "./checkpoint.js";

const PROBES = 8;

/** The problem's identity, and those of the draws that have a likelihood, as whole sources. */
export async function probe(
  problem: Problem,
  crew: Crew,
  run: Readonly<Record<string, number>>,
): Promise<{ identity: Identity; sources: Params[] }> {
  const { space, engine, wholePrior, sky } = problem;
  const points = space.draw(PROBES, 0n);
  const values = await problem.valuesAt(points, crew, PROBES);
  const marginalised = borrowing(
    new Space(describeSpace(wholePrior, sky)),
    (whole) => whole.place(whole.draw(PROBES, 0n), PROBES).columns,
  );
  const batch = new Batch({ ...marginalised, ...space.place(points, PROBES).columns }, true);
  const { network, waveform } = engine?.design ?? {};
  const settings = {
    ...run,
    prior: Object.entries(wholePrior).map(([name, own]) => [
      name,
      typeof own === "number" ? own : { ...own },
    ]),
    model: waveform && recipeOf(waveform),
    "band or segment": network?.stations.map(({ name, firstBin, psd, lead }) => [
      name,
      firstBin,
      psd.length,
      lead,
      network.deltaF,
      network.triggerTime,
    ]),
  };
  return {
    identity: { settings, probes: Array.from(values, (own) => (own > -Infinity ? own : null)) },
    sources: [...values].flatMap((own, row) => (own > -Infinity ? [batch.row(row)] : [])),
  };
}
