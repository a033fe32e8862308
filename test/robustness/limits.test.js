import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { node, ROOT, scratchFolder } from "../processes.js";

/** 32 MiB of wasm memory and 128 MiB of heap, so that nothing can be refused after it is allocated. */
const CAPS = ["--wasm-max-mem-pages=512", "--max-old-space-size=128"];

/** Of text such as "1,000", "2^23 + 1" or "3 × 2^22". */
function numberOf(text) {
  const [, factor = 1, power, more = 0] = /^(?:(\d+) × )?2\^(\d+)(?: \+ (\d+))?$/.exec(text) ?? [];
  return power ? factor * 2 ** power + Number(more) : Number(text.replaceAll(",", ""));
}

const page = readFileSync(join(ROOT, "docs/limits.md"), "utf8");
const limits = [...page.matchAll(/^\|[^|]*\| (.*?) +\| (\d.*?) +\|$/gm)].map(([, size, most]) => [
  size,
  numberOf(most),
]);
const cwd = scratchFolder();

let [endings, mebibytes] = [];
beforeAll(async () => {
  const args = [
    join(ROOT, "test/robustness/oversize.js"),
    JSON.stringify(Object.fromEntries(limits)),
  ];
  const { code, stdout, stderr } = await node([...CAPS, ...args], { cwd });
  expect(code, stderr).toBe(0);
  ({ endings, mebibytes } = JSON.parse(stdout));
});

it("states a limit for each size that is tried", () => {
  expect(limits.map(([size]) => size)).toEqual(Object.keys(endings));
});

it.each(limits)("refuses %s past %i, and names the limit", (size, most) => {
  expect(endings[size]).toMatch(/^(LIMIT_EXCEEDED|INVALID_ARGUMENT|INVALID_FILE|REFUSED) /);
  expect(endings[size]).toMatch(new RegExp(`\\b${most}\\b`));
});

it("refuses them all in little memory", () => {
  expect(mebibytes).toBeLessThan(400);
});
