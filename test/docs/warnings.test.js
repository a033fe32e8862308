import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { ROOT } from "../processes.js";

const read = (...path) => readFileSync(join(ROOT, ...path), "utf8");
const codesIn = (text, pattern) => [
  ...new Set([...text.matchAll(pattern)].map(([, code]) => code)),
];

it("lists every warning code on one page, with a cause and a remedy", () => {
  const sources = readdirSync(join(ROOT, "ts"), { recursive: true }).filter((name) =>
    name.endsWith(".ts"),
  );
  const ofNode = ["EISDIR", "ERR_INVALID_URL"];
  const errors = [...codesIn(read("ts/errors.ts"), /"([A-Z_]+)"/g), ...ofNode];
  const used = codesIn(sources.map((name) => read("ts", name)).join("\n"), /\bcode: "([A-Z_]+)"/g);
  const listed = codesIn(
    read("docs/warnings.md"),
    /^\| `([A-Z_]+)` +\| \S[^|]{10,}\| \S[^|]{5,}\|$/gm,
  );
  expect(listed.length).toBeGreaterThan(30);
  expect(listed.sort()).toEqual(used.filter((code) => !errors.includes(code)).sort());
});
