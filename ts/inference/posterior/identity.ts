/**
 * Evaluates the likelihood at a few draws of the prior. That shows faults early, and gives the
 * fingerprint by which a checkpoint is matched to its problem.
 */

import { recipeOf } from "../../models/kinds.js";
import { Batch } from "../../parameters/rows.js";
import type { Executor } from "../../pool/executor.js";
import { borrowing } from "../../runtime/ownership.js";
import type { Params } from "../../types.js";
import type { Problem } from "../problem.js";
import { describeSpace, Space } from "../space.js";
import type { Identity } from "./checkpoint.js";

const PROBES = 8;

/** The problem's fingerprint, and all the parameters of each draw whose likelihood is not zero. */
export async function probe(
  problem: Problem,
  executor: Executor,
  run: Readonly<Record<string, number>>,
): Promise<{ identity: Identity; sources: Params[] }> {
  const { space, engine, wholePrior, sky } = problem;
  const points = space.draw(PROBES, 0n);
  const values = await problem.valuesAt(points, executor, PROBES);
  const marginalised = borrowing(
    new Space(describeSpace(wholePrior, sky)),
    (whole) => whole.place(whole.draw(PROBES, 0n), PROBES).columns,
  );
  const batch = new Batch({ ...marginalised, ...space.place(points, PROBES).columns }, true);
  const { network, waveform } = engine?.design ?? {};
  const settings = {
    ...run,
    prior: Object.entries(wholePrior).map(([name, entry]) => [
      name,
      typeof entry === "number" ? entry : { ...entry },
    ]),
    model: waveform && recipeOf(waveform),
    "band or segment": network?.detectors.map(({ name, firstBin, psd, lead }) => [
      name,
      firstBin,
      psd.length,
      lead,
      network.deltaF,
      network.triggerTime,
    ]),
  };
  return {
    identity: {
      settings,
      probes: Array.from(values, (value) => (value > -Infinity ? value : null)),
    },
    sources: [...values].flatMap((value, row) => (value > -Infinity ? [batch.row(row)] : [])),
  };
}
