/**
 * Each expression in the tables of docs/migrating.md has the value that the package in its row
 * gives. test/peers/migrating computes those, and describes how they are stored.
 */

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { node, ROOT } from "../processes.js";
import { blocksOf, exampleProject, pages } from "./pages.js";

const { text } = pages.find(({ name }) => name === "docs/migrating.md");
const peers = JSON.parse(readFileSync(join(ROOT, "test/fixtures/migrating.json"), "utf8"));
const project = exampleProject();

/** Relative to the size of an array. A stored value may have its own, which the page states. */
const TOLERANCE = 1e-9;
const NO_COUNTERPART = "What has no counterpart";

const spansOf = (cell) => [...cell.matchAll(/`([^`]+)`/g)].map(([, code]) => code);

/** A row's name is the first one in its first cell. */
function rowsOfPage() {
  const headings = [];
  return text.split("\n").flatMap((line, index, lines) => {
    const [, level, heading] = /^(#{2,3}) (.*)/.exec(line) ?? [];
    if (level) headings.splice(level.length - 2, 2, heading);
    if (!line.startsWith("| ") || lines[index + 1].startsWith("| ---")) return [];
    const cells = line.split("|").map((cell) => cell.trim());
    const [name = cells[1]] = spansOf(cells[1]);
    const expressions = spansOf(cells.at(-2));
    return expressions.length > 0 ? { headings: [...headings], name, expressions } : [];
  });
}

/** A key is a name in the package's own tables, or a heading and a name. */
function withPeer(row) {
  const [[section], key] = [row.headings, `${row.headings.at(-1)}: ${row.name}`];
  const qualified = Object.keys(peers).find((peer) => key in peers[peer]);
  const [peer, found] = qualified ? [qualified, key] : [section, row.name];
  return { ...row, peer, key: found, known: peers[peer]?.[found] };
}

const rows = rowsOfPage().map(withPeer);
const compared = rows.filter(({ headings }) => headings[0] !== NO_COUNTERPART);

/** Runs in the page's program, where `member` evaluates code: what `known` has, taken of `value`. */
function outline(value, known, member) {
  if (known === null || known.$unchecked) return typeof value;
  if (known.$value !== undefined) return outline(value, known.$value, member);
  if (typeof known !== "object") return value;
  if (Array.isArray(known))
    return Array.from(value, (item, at) => outline(item, known[at] ?? 0, member));
  if (known.$length === undefined) {
    const entries = Object.entries(known);
    return Object.fromEntries(
      entries.map(([key, part]) => [key, outline(member(value, key), part, member)]),
    );
  }
  const count = known.$entries.length;
  const entryAt = (_, at) => value[Math.floor(((2 * at + 1) * value.length) / (2 * count))];
  const $norm = Math.sqrt(value.reduce((sum, entry) => sum + entry * entry, 0));
  return { $length: value.length, $norm, $entries: known.$entries.map(entryAt) };
}

let results;
beforeAll(async () => {
  const attempt = (code, known = null) => `await (async () => {
    const member = (value, key) => eval("value." + key);
    return outline((${code}), ${JSON.stringify(known)}, member);
  })().catch((error) => ({ $error: error.message }))`;
  const lists = rows.map(
    ({ expressions, known = [] }) => `[${expressions.map((code, at) => attempt(code, known[at]))}]`,
  );
  const file = join(project.cwd, "tables.mjs");
  writeFileSync(
    file,
    `${blocksOf(text, "js").join("\n")}
    import * as everything from "chirpwave";
    Object.assign(globalThis, everything, everything.deriveParameters(stars));
    ${outline}
    console.log(JSON.stringify([${lists}]));`,
  );
  const { code, stdout, stderr } = await node([file], project);
  expect(code, stderr).toBe(0);
  results = new Map(JSON.parse(stdout).map((values, index) => [rows[index], values]));
});

/** Each place at which the values differ by more than the tolerance. */
function differences(ours, known, tolerance, place, scale = 0) {
  if (known.$value !== undefined) return differences(ours, known.$value, known.$tolerance, place);
  if (typeof known !== "object") {
    const error = Math.abs(ours - known) / Math.max(scale, Math.abs(known));
    const agrees =
      ours === known ||
      (typeof known === "number" && typeof ours === "number" && error <= tolerance);
    return agrees ? [] : [`${place} is ${ours}, not ${known}: ${error.toExponential(1)}`];
  }
  if (Array.isArray(known) && ours.length !== known.length)
    return [`${place} has ${ours.length} entries, not ${known.length}`];
  if (known.$length !== undefined && ours.$length !== known.$length)
    return [`${place} has ${ours.$length} entries, not ${known.$length}`];
  // The entries of a long array may all lie where it is small.
  const typical = known.$length ? known.$norm / Math.sqrt(known.$length) : 0;
  const largest = Array.isArray(known)
    ? Math.max(scale, ...known.filter(Number.isFinite).map(Math.abs))
    : typical;
  return Object.entries(known).flatMap(([key, part]) =>
    differences(ours[key], part, tolerance, `${place}.${key}`, largest),
  );
}

it("has a stored value for every expression, and no other", () => {
  const counts = (pairs) =>
    pairs.map(([peer, key, list]) => `${peer}: ${key}: ${list.length}`).sort();
  const stored = Object.entries(peers).flatMap(([peer, known]) =>
    Object.entries(known).map((entry) => [peer, ...entry]),
  );
  expect(counts(compared.map(({ peer, key, expressions }) => [peer, key, expressions]))).toEqual(
    counts(stored),
  );
  expect(compared.length).toBeGreaterThan(140);
});

it("runs every expression", () => {
  const faults = rows.flatMap((row) =>
    results
      .get(row)
      .map((value, at) =>
        value === "undefined" || value?.$error ? `${row.expressions[at]}: ${value.$error}` : "",
      )
      .filter(Boolean),
  );
  expect(faults).toEqual([]);
});

describe.each(Object.keys(peers))("%s's value is ours", (peer) => {
  it.each(compared.filter((row) => row.peer === peer && row.known))("for $key", (row) => {
    const faults = row.known.flatMap((known, at) => {
      const [code, ours] = [row.expressions[at], results.get(row)[at]];
      if (known === null) return /^[\w.]+$/.test(code) ? [] : [`${code} is not only a name`];
      if (ours?.$error) return [`${code}: ${ours.$error}`];
      return known.$unchecked ? [] : differences(ours, known, TOLERANCE, code);
    });
    expect(faults).toEqual([]);
  });
});
