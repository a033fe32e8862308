/** Imports point one way, those of types included. */

import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { parseAst } from "rolldown/parseAst";
import { expect, it } from "vitest";
import { ROOT } from "./processes.js";

/**
 * The folders and files of ts/, from the bottom up. Each may import from the floors below its own.
 * A subfolder is a part of its folder.
 */
const FLOORS = [
  ["errors.ts", "version.ts"],
  ["arguments.ts", "types.ts"],
  ["arrays.ts", "grid.ts", "runtime"],
  ["parameters"],
  ["conversions", "pool"],
  ["posterior", "priors", "waveforms"],
  ["phenomt", "pn", "tidal"],
  ["models"],
  ["io"],
  ["data"],
  ["detectability", "detectors", "plot"],
  ["likelihood"],
  ["inference"],
  ["index.ts", "workers"],
  ["analysis"],
  ["shell"],
  ["campaign"],
  ["app", "cli"],
];
/** These are built on the package's entry points, as a user's program is. */
const PROGRAMS = ["shell", "campaign", "cli", "app"];
const MAY_USE_NODE = ["runtime", "shell", "campaign", "cli"];
const CRATES = [["math"], ["signal", "statistics", "waveforms"], ["inference"], ["wasm"]];

const read = (...path) => readFileSync(join(ROOT, ...path), "utf8");
const rowOf = (rows, name) => rows.findIndex((row) => row.includes(name));
const partOf = (file) => file.split("/")[0];

const files = readdirSync(join(ROOT, "ts"), { recursive: true })
  .filter((file) => file.endsWith(".ts") && !file.endsWith(".d.ts"))
  .map((file) => file.replaceAll("\\", "/"));

/** Every module that a syntax tree names: in `import`, `export from`, `import()` and types. */
function specifiersIn(node) {
  if (typeof node !== "object" || node === null) return [];
  const named = /^(TS)?(Import|Export)/.test(node.type) && node.source?.value;
  return named ? [named] : Object.values(node).flatMap(specifiersIn);
}

const imports = files.flatMap((from) =>
  specifiersIn(parseAst(read("ts", from), { lang: "ts" })).map((specifier) => ({
    from,
    specifier,
    to:
      specifier.startsWith(".") && posix.join(posix.dirname(from), specifier).replace(/js$/, "ts"),
  })),
);
const inside = imports.filter(({ to }) => files.includes(to));
const shown = (list) => list.map(({ from, specifier }) => `${from} imports ${specifier}`);

/** A path along the edges that ends where it began, if there is one. */
function circleIn(edges) {
  const cleared = new Set();
  function search(node, path) {
    if (path.includes(node)) return [...path.slice(path.indexOf(node)), node];
    if (cleared.has(node)) return undefined;
    for (const { to } of edges.filter(({ from }) => from === node)) {
      const circle = search(to, [...path, node]);
      if (circle) return circle;
    }
    cleared.add(node);
  }
  return edges.map(({ from }) => search(from, [])).find(Boolean);
}

it("has one floor for each folder and top-level file", () => {
  expect(FLOORS.flat().sort()).toEqual([...new Set(files.map(partOf))].sort());
  expect(inside.length).toBeGreaterThan(files.length);
});

it("imports only from lower floors", () => {
  const upwards = inside.filter(({ from, to }) => {
    const [importer, imported] = [from, to].map(partOf);
    return importer !== imported && rowOf(FLOORS, imported) >= rowOf(FLOORS, importer);
  });
  expect(shown(upwards)).toEqual([]);
});

it("has no circle among files", () => {
  expect(circleIn(inside)).toBeUndefined();
});

it("has no circle among folders", () => {
  const isWithin = (inner, outer) =>
    outer === "." || posix.join(inner, "/").startsWith(posix.join(outer, "/"));
  const between = inside
    .map(({ from, to }) => ({ from: posix.dirname(from), to: posix.dirname(to) }))
    .filter(({ from, to }) => !isWithin(from, to) && !isWithin(to, from));
  expect(circleIn(between)).toBeUndefined();
});

it("lets the programs use only each other and what users can import", () => {
  const { exports } = JSON.parse(read("package.json"));
  const entries = Object.values(exports).map(({ node }) => node?.replace(/^.\/dist\/|js$/g, ""));
  const isProgram = (file) => PROGRAMS.includes(partOf(file));
  const intrudes = ({ from, to }) =>
    isProgram(from) && !isProgram(to) && !entries.includes(to.replace(/ts$/, ""));
  expect(shown(inside.filter(intrudes))).toEqual([]);
});

it("leaves the platform to the runtime and the command line", () => {
  const knowsNode = ({ from, specifier }) =>
    specifier.startsWith("node:") && !MAY_USE_NODE.includes(partOf(from));
  expect(shown(imports.filter(knowsNode))).toEqual([]);
});

it.each(readdirSync(join(ROOT, "crates")))("builds the crate %s on lower ones only", (crate) => {
  const used = [...read("crates", crate, "Cargo.toml").matchAll(/^chirpwave-(\w+)/gm)];
  expect(rowOf(CRATES, crate)).toBeGreaterThanOrEqual(0);
  for (const [, other] of used) expect(rowOf(CRATES, other)).toBeLessThan(rowOf(CRATES, crate));
});
