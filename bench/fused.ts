/** A copy of the package in which each SIMD product that feeds a sum is one relaxed multiply-add. */

import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./measure.js";

type Tree = string | Tree[];

function parse(text: string): Tree[] {
  const open: Tree[][] = [[]];
  for (const [token] of text.matchAll(/"(?:[^"\\]|\\.)*"|;;.*|[()]|[^\s()]+/g)) {
    if (token === "(") open.push([]);
    else if (token === ")") open.at(-2)?.push(open.pop() as Tree[]);
    else if (!token.startsWith(";;")) open.at(-1)?.push(token);
  }
  return open[0]?.[0] as Tree[];
}

const print = (tree: Tree): string =>
  typeof tree === "string" ? tree : `(${tree.map(print).join(" ")})`;

const is = (name: string, tree: Tree | undefined): tree is Tree[] =>
  Array.isArray(tree) && tree[0] === name;

/** `locals` gets the declarations that keep the operands in their order of evaluation. */
function fuse(tree: Tree, locals: Tree[]): Tree {
  if (typeof tree === "string") return tree;
  const own = tree.map((child) => fuse(child, locals));
  const [name, left, right] = own as [string, Tree, Tree];
  if (name !== "f64x2.add" && name !== "f64x2.sub") return own;
  const isSum = name === "f64x2.add";
  if (is("f64x2.mul", left))
    return ["f64x2.relaxed_madd", ...left.slice(1), isSum ? right : ["f64x2.neg", right]];
  if (!is("f64x2.mul", right)) return own;
  const local = `$addend${locals.length}`;
  locals.push(["local", local, "v128"]);
  const operation = isSum ? "f64x2.relaxed_madd" : "f64x2.relaxed_nmadd";
  const fused = [operation, ...right.slice(1), ["local.get", local]];
  return ["block", ["result", "v128"], ["local.set", local, left], fused];
}

function fuseFunction(tree: Tree): Tree {
  if (!is("func", tree)) return tree;
  const locals: Tree[] = [];
  const own = fuse(tree, locals) as Tree[];
  const body = own.findLastIndex((part) => ["param", "result", "local"].some((a) => is(a, part)));
  return own.toSpliced(Math.max(body, 1) + 1, 0, ...locals);
}

/** Writes the package to `folder`/plain and `folder`/fused. */
export function writeBuilds(folder: string): void {
  for (const build of ["plain", "fused"])
    for (const part of ["dist", "package.json"])
      cpSync(join(ROOT, part), join(folder, build, part), { recursive: true });
  const wasm = join(folder, "fused/dist/browser/chirpwave_bg.wasm");
  const text = join(folder, "module.wat");
  const binaryen = (tool: string, ...args: string[]): unknown =>
    execFileSync(join(ROOT, "node_modules/.bin", tool), args);
  binaryen("wasm-dis", wasm, "-o", text);
  writeFileSync(text, print(parse(readFileSync(text, "utf8")).map(fuseFunction)));
  const features = ["simd", "relaxed-simd", "bulk-memory", "nontrapping-float-to-int"];
  const others = ["reference-types", "multivalue", "sign-ext"];
  binaryen("wasm-as", text, "-o", wasm, ...[...features, ...others].map((a) => `--enable-${a}`));
}
