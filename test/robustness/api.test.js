import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { apiText, SNAPSHOT } from "../../scripts/api.js";

it("has the public API of the snapshot; `npm run api` rewrites that after a change that is meant", () => {
  expect(apiText()).toBe(readFileSync(SNAPSHOT, "utf8"));
});
