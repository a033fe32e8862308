/** The peers' numbers, and the real files, which lie in `shared/` beside the repository. */

import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe } from "vitest";

const root = fileURLToPath(new URL("../../shared/", import.meta.url));
const read = (path) => JSON.parse(readFileSync(path, "utf8"));

/**
 * A suite that is reported as skipped where the folder is absent. Where it exists, a file that is
 * missing from it fails the test. Read files inside the tests.
 */
export const describeShared = describe.skipIf(!existsSync(root));

export const dataFile = (name) => `${root}data/${name}`;

/** What the peers found in the real files. */
export const reference = (name) => read(`${root}reference/${name}.json`);

/** The cases that test/peers wrote, and any more of their kind that lie beside the real files. */
export function peerCases(name) {
  const committed = read(new URL(`fixtures/references/${name}.json`, import.meta.url));
  return existsSync(root) ? [...committed, ...reference(name)] : committed;
}
