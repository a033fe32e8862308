/** Posteriors in NumPy's files: an archive of named columns, or a structured array. */

import { NpyArray, openNpz } from "../npy.js";
import type { Input } from "../source.js";
import { isKnownName } from "./names.js";
import { type PosteriorContents, requireFewValues, type StoredAnalysis } from "./table.js";

function structured(label: string, array: NpyArray, file: string): StoredAnalysis[] {
  const names = array.fieldNames;
  const read = async () => {
    requireFewValues(names.length * array.size, file);
    return { columns: await array.records() };
  };
  const isAside = /prior/i.test(label);
  return names.length > 0 ? [{ label, isAside, names, length: array.size, read }] : [];
}

/** Arrays of another length than the parameters', such as a grid of frequencies, are not samples. */
function named(arrays: ReadonlyMap<string, NpyArray>, file: string): StoredAnalysis[] {
  const isVector = ({ isNumeric, shape, size }: NpyArray): boolean =>
    isNumeric && shape.includes(size);
  const vectors = [...arrays].filter(([, array]) => isVector(array));
  const lengths = vectors.filter(([name]) => isKnownName(name)).map(([, { size }]) => size);
  const length = Math.max(...(lengths.length > 0 ? lengths : vectors.map(([, { size }]) => size)));
  const members = vectors.filter(
    ([name, { size }]) => size === length || (size > 1 && isKnownName(name)),
  );
  const scalar = async (...names: string[]): Promise<number | undefined> => {
    const array = names.map((name) => arrays.get(name)).find(Boolean);
    return array?.isNumeric && array.size === 1 ? (await array.numbers())[0] : undefined;
  };
  const read = async () => {
    requireFewValues(members.length * length, file);
    const columns = new Map<string, Float64Array>();
    for (const [name, array] of members) columns.set(name, await array.numbers());
    return {
      columns,
      triggerTime: await scalar("trigger_time", "triggerTime"),
      lnBayesFactor: await scalar("log_bayes_factor", "ln_bayes_factor", "lnBayesFactor"),
    };
  };
  return members.length > 0
    ? [{ label: "", names: members.map(([name]) => name), length, read }]
    : [];
}

export async function numpyPosteriors(input: Input): Promise<PosteriorContents> {
  const { container, label } = input;
  const format = `NumPy .${container}`;
  if (container === "npy")
    return { format, analyses: structured("", await NpyArray.open(input.stream, label), label) };
  const arrays = new Map<string, NpyArray>();
  for (const [name, open] of await openNpz(input)) arrays.set(name, await open());
  const tables = [...arrays].flatMap(([name, array]) => structured(name, array, label));
  return { format, analyses: tables.length > 0 ? tables : named(arrays, label) };
}
