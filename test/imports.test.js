/** Imports point one way. Those of types alone leave no code behind, and are free. */

import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { parseAst } from "rolldown/parseAst";
import { expect, it } from "vitest";
import { ROOT } from "./processes.js";

/**
 * From the bottom up. A file belongs to the longest path here that it starts with, and may import
 * from that same path and from the rows before its own.
 */
const LAYERS = [
  ["errors.ts", "version.ts"],
  ["arguments.ts", "types.ts"],
  ["arrays.ts", "grid.ts", "runtime/"],
  ["io/", "waveforms/"],
  ["conversions/", "data/", "tidal/"],
  ["inference/priors.ts", "phenomt/", "pn/", "posterior/"],
  ["io/posterior/", "io/waveform.ts", "plot/", "waveforms/source.ts"],
  ["detectability/", "detectors/", "io/identify.ts"],
  ["io/describe.ts", "likelihood/"],
  ["inference/"],
  ["workers/"],
  ["inference/maximize.ts", "inference/posterior/sample.ts"],
  ["likelihood/heterodyned.ts"],
  ["likelihood/presets.ts"],
  ["index.ts"],
  ["analysis/"],
  ["app/", "cli/"],
];
const CRATES = [["math"], ["signal", "statistics", "waveforms"], ["inference"], ["wasm"]];

const read = (...path) => readFileSync(join(ROOT, ...path), "utf8");
const rowOf = (rows, name) => rows.findIndex((row) => row.includes(name));
const partOf = (file) =>
  LAYERS.flat()
    .filter((path) => file.startsWith(path))
    .sort((a, b) => b.length - a.length)[0];

const files = readdirSync(join(ROOT, "ts"), { recursive: true })
  .filter((file) => file.endsWith(".ts") && !file.endsWith(".d.ts"))
  .map((file) => file.replaceAll("\\", "/"));

const imports = files.flatMap((from) =>
  parseAst(read("ts", from), { lang: "ts" })
    .body.filter(({ source }) => source)
    .map(({ source: { value }, importKind, exportKind }) => ({
      from,
      specifier: value,
      to: value.startsWith(".") && posix.join(posix.dirname(from), value).replace(/js$/, "ts"),
      isType: (importKind ?? exportKind) === "type",
    })),
);
const inside = imports.filter(({ to }) => files.includes(to));
const shown = (list) => list.map(({ from, specifier }) => `${from} imports ${specifier}`);
const isProgram = (file) => /^(app|cli)\//.test(file);

it("has a layer for every file", () => {
  expect(files.filter((file) => !partOf(file))).toEqual([]);
  expect(inside.length).toBeGreaterThan(files.length);
});

it("imports code only from lower layers", () => {
  const upwards = inside.filter(({ from, to, isType }) => {
    const [own, other] = [from, to].map(partOf);
    return !isType && own !== other && rowOf(LAYERS, other) >= rowOf(LAYERS, own);
  });
  expect(shown(upwards)).toEqual([]);
});

it("lets the command line and the page use only what users can import", () => {
  const { exports } = JSON.parse(read("package.json"));
  const entries = Object.values(exports).map(({ node }) => node?.replace(/^.\/dist\/|js$/g, ""));
  const intrudes = ({ from, to }) =>
    isProgram(from) && partOf(from) !== partOf(to) && !entries.includes(to.replace(/ts$/, ""));
  expect(shown(inside.filter(intrudes))).toEqual([]);
});

it("leaves the platform to the runtime and the command line", () => {
  const knowsNode = ({ from, specifier }) =>
    specifier.startsWith("node:") && !/^(runtime|cli)\//.test(from);
  expect(shown(imports.filter(knowsNode))).toEqual([]);
});

it.each(readdirSync(join(ROOT, "crates")))("builds the crate %s on lower ones only", (crate) => {
  const used = [...read("crates", crate, "Cargo.toml").matchAll(/^chirpwave-(\w+)/gm)];
  expect(rowOf(CRATES, crate)).toBeGreaterThanOrEqual(0);
  for (const [, other] of used) expect(rowOf(CRATES, other)).toBeLessThan(rowOf(CRATES, crate));
});
