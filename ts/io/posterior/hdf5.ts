/** Posteriors in HDF5: a group of columns, as PyCBC and bilby write, or a table, as the catalogues have. */

import { withinLimit } from "../../arguments.js";
import { ambiguousFile, invalidFile, listed, quoted } from "../faults.js";
import { datasetsOf, type H5, isNumeric, numberOf, sliceOf, valuesOf, withHdf5 } from "../hdf5.js";
import type { Input } from "../source.js";
import { bilbyEvidence, MOST_POSTERIOR_VALUES, type PosteriorTable } from "./table.js";

type Datasets = ReadonlyMap<string, H5.Dataset>;

const GROUPS = ["samples", "posterior"];
const ROWS_IN_A_BLOCK = 4096;

const lengthOf = ({ shape }: H5.Dataset): number => shape?.[0] ?? 0;

function requireFew(count: number, label: string): void {
  withinLimit(`The number of values in ${label}`, count, MOST_POSTERIOR_VALUES, "Thin it.");
}

function tableColumns(dataset: H5.Dataset, label: string): Map<string, Float64Array> {
  const [members, length] = [dataset.metadata.compound_type?.members ?? [], lengthOf(dataset)];
  requireFew(members.length * length, label);
  const numeric = [...members.entries()].filter(([, { type }]) => type <= 1);
  const columns = numeric.map(() => new Float64Array(length));
  for (let first = 0; first < length; first += ROWS_IN_A_BLOCK) {
    const rows = dataset.slice([[first, Math.min(length, first + ROWS_IN_A_BLOCK)]]) as unknown[][];
    numeric.forEach(([member], at) => {
      columns[at]?.set(
        rows.map((row) => Number(row[member])),
        first,
      );
    });
  }
  return new Map(numeric.map(([, { name }], at) => [name, columns[at] as Float64Array]));
}

function membersOf(datasets: Datasets, group: string): [string, H5.Dataset][] {
  return [...datasets]
    .filter(([path, own]) => path.startsWith(`${group}/`) && isNumeric(own))
    .map(([path, own]) => [path.slice(group.length + 1), own] as [string, H5.Dataset])
    .filter(([name]) => !name.includes("/"));
}

function groupColumns(
  members: readonly [string, H5.Dataset][],
  label: string,
): Map<string, Float64Array> {
  if (members.some(([, { shape }]) => shape?.length !== 1)) {
    const remedy = "Extract the posterior first, as pycbc_inference_extract_samples does.";
    throw invalidFile(`${label} holds a sampler's chains, with their burn-in.`, remedy);
  }
  requireFew(
    members.reduce((sum, [, own]) => sum + lengthOf(own), 0),
    label,
  );
  return new Map(members.map(([name, own]) => [name, sliceOf(own, 0, lengthOf(own))]));
}

/** The only posterior, or the only one that GWTC-1 calls overall. A prior's samples must be asked for. */
function chosenAmong(paths: readonly string[], wanted: string | undefined, label: string): string {
  const posteriors = paths.filter((path) => !/prior/i.test(path));
  const overall = posteriors.filter((path) => /^overall/i.test(path));
  const matches =
    wanted === undefined
      ? overall.length > 0
        ? overall
        : posteriors
      : paths.filter(
          (path) => path === wanted.replace(/^\//, "") || path === `${wanted}/posterior_samples`,
        );
  if (matches.length === 1) return matches[0] as string;
  if (paths.length === 0)
    throw invalidFile(`${label} holds no posterior samples.`, "Check that it is the right file.");
  const problem =
    wanted === undefined
      ? `${label} holds ${matches.length} posteriors.`
      : `${label} has no dataset ${quoted(wanted)}.`;
  throw ambiguousFile(problem, `Set dataset to one of ${listed(paths.map(quoted))}.`);
}

function pycbcTable(file: H5.File, datasets: Datasets, label: string): PosteriorTable {
  const ratio = membersOf(datasets, "likelihood_stats").filter(([name]) => name === "loglr");
  const columns = groupColumns([...membersOf(datasets, "samples"), ...ratio], label);
  const attributes = { ...file.attrs, ...(file.get("samples") as H5.Group).attrs };
  // Its loglikelihood includes the noise's, and its loglr does not.
  const noise = numberOf(attributes.lognl);
  const hasRatio = columns.has("loglr");
  if (hasRatio || noise === undefined) columns.delete("loglikelihood");
  return { format: "PyCBC HDF5", columns, noiseLogLikelihood: hasRatio ? undefined : noise };
}

export function readHdf5Posterior(
  input: Input,
  dataset: string | undefined,
): Promise<PosteriorTable> {
  const { label } = input;
  return withHdf5(input, async (file) => {
    const datasets = datasetsOf(file);
    const isTable = ([, own]: [string, H5.Dataset]): boolean =>
      own.shape?.length === 1 && (own.metadata.compound_type?.members.length ?? 0) > 2;
    const groups = GROUPS.filter((group) => membersOf(datasets, group).length > 0);
    const tables = [...datasets].filter(isTable).map(([path]) => path);
    const path = chosenAmong([...groups, ...tables], dataset, label);
    const table = datasets.get(path);
    if (table) return { format: "HDF5 table", columns: tableColumns(table, label) };
    if (path === "samples") return pycbcTable(file, datasets, label);
    const evidence = bilbyEvidence((name) => valuesOf(datasets.get(name))[0]);
    return {
      ...evidence,
      format: "bilby HDF5",
      columns: groupColumns(membersOf(datasets, path), label),
    };
  });
}
