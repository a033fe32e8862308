/** The real data and the peers' numbers, which lie in `shared/` beside the repository. */

import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe } from "vitest";

const root = fileURLToPath(new URL("../../shared/", import.meta.url));
const present = existsSync(`${root}reference`);
if (!present && process.env.CI) throw new Error(`CI needs the shared data in ${root}`);

/** A suite that is reported as skipped where the folder is absent. Read files inside its tests. */
export const describeShared = describe.skipIf(!present);

export const dataFile = (name) => `${root}data/${name}`;

export const reference = (name) =>
  JSON.parse(readFileSync(`${root}reference/${name}.json`, "utf8"));
