import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { publicDeclarations } from "../../scripts/declarations.js";
import { commentOf, REFERENCE, referenceText } from "../../scripts/reference.js";

it("has the reference of today's declarations; `npm run api` rewrites it", () => {
  expect(readFileSync(REFERENCE, "utf8")).toBe(referenceText());
});

it("says of every function, class and constant what it is", () => {
  const values = [...publicDeclarations().entries.values()]
    .flatMap((exports) => [...exports.values()])
    .filter(({ nodes }) => !/Interface|TypeAlias/.test(nodes[0].type));
  expect(values.length).toBeGreaterThan(100);
  expect(values.filter((own) => !commentOf(own)).map(({ id }) => id)).toEqual([]);
});
