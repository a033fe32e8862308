/** What the built package declares to its users: each entry point's exports, and the types that they reach. */

import { readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { parseAst } from "rolldown/parseAst";

/** @typedef {ReturnType<typeof parseAst>["body"][number]} Node */

/**
 * @typedef {object} Module A .d.ts file.
 * @property {string} path
 * @property {string} text
 * @property {Map<string, Node[]>} declared
 * @property {Map<string, [path: string, name: string]>} imported
 * @property {Map<string, [path: string | undefined, name: string]>} exported
 */

/** @typedef {{ id: string, name: string, nodes: Node[], module: Module }} Declaration */

const ROOT = fileURLToPath(new URL("../", import.meta.url));
/** @type {Map<string, Module>} */
const modules = new Map();

/** @type {(node: Node) => string[]} */
function namesOf(node) {
  if (node.type === "VariableDeclaration") return node.declarations.map(({ id }) => id.name);
  return node.id ? [node.id.name] : [];
}

/** @type {(path: string) => Module} */
function moduleAt(path) {
  if (modules.has(path)) return modules.get(path);
  const text = readFileSync(path, "utf8");
  const module = { path, text, declared: new Map(), imported: new Map(), exported: new Map() };
  modules.set(path, module);
  for (const node of parseAst(text, { lang: "dts" }).body) {
    const from = node.source && sourceOf(module, node.source.value);
    if (node.type === "ExportAllDeclaration" && from && !node.exported)
      for (const name of moduleAt(from).exported.keys()) module.exported.set(name, [from, name]);
    for (const { imported, exported, local } of node.specifiers ?? []) {
      if (imported && from) module.imported.set(local.name, [from, imported.name]);
      if (exported) module.exported.set(exported.name, [from, local.name]);
    }
    const declaration = node.declaration ?? node;
    for (const name of namesOf(declaration)) {
      module.declared.set(name, [...(module.declared.get(name) ?? []), declaration]);
      if (node.declaration) module.exported.set(name, [undefined, name]);
    }
  }
  return module;
}

/** @type {(module: Module, specifier: string) => string | undefined} */
function sourceOf({ path }, specifier) {
  return specifier.startsWith(".")
    ? join(dirname(path), specifier.replace(/\.js$/, ".d.ts"))
    : undefined;
}

/** @type {(path: string, exported: string) => Declaration | undefined} */
function exportOf(path, exported) {
  const [from, name] = moduleAt(path).exported.get(exported) ?? [];
  return from ? exportOf(from, name) : lookUp(moduleAt(path), name);
}

/** @type {(module: Module, name: string) => Declaration | undefined} */
function lookUp(module, name) {
  if (module.imported.has(name)) return exportOf(...module.imported.get(name));
  const nodes = module.declared.get(name);
  return nodes && { name, nodes, module, id: `${name} in ${relative(ROOT, module.path)}` };
}

/**
 * The declarations that a node's types mention.
 * @param {unknown} node
 * @param {Module} module
 * @returns {Generator<Declaration | undefined>}
 */
export function* mentioned(node, module) {
  if (typeof node !== "object" || node === null) return;
  const heritage = /^TS(InterfaceHeritage|ClassImplements)$/.test(node.type) && node.expression;
  const { name } = node.typeName || node.exprName || node.superClass || heritage || {};
  if (name) yield lookUp(module, name);
  if (node.type === "TSImportType" && node.qualifier) {
    const from = sourceOf(module, (node.source ?? node.argument.literal).value);
    if (from) yield exportOf(from, node.qualifier.name);
  }
  for (const child of Object.values(node)) yield* mentioned(child, module);
}

/**
 * `entries` maps a specifier such as "chirpwave/plot" to its exports by name, and `reached` lists
 * every declaration once.
 * @returns {{ entries: Map<string, Map<string, Declaration>>, reached: Declaration[] }}
 */
export function publicDeclarations() {
  const { name, exports } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  const entries = Object.entries(exports).flatMap(([subpath, { types }]) => {
    if (!types) return [];
    const path = join(ROOT, types);
    const names = [...moduleAt(path).exported.keys()].sort();
    return [[name + subpath.slice(1), new Map(names.map((own) => [own, exportOf(path, own)]))]];
  });
  const reached = new Map(
    entries.flatMap(([, own]) => [...own.values()].map((found) => [found.id, found])),
  );
  for (const { nodes, module } of reached.values())
    for (const found of mentioned(nodes, module))
      if (found && !reached.has(found.id)) reached.set(found.id, found);
  return { entries: new Map(entries), reached: [...reached.values()] };
}
