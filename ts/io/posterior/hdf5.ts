/** Posteriors in HDF5: a group of columns, as PyCBC and bilby write, or a table, as the catalogues have. */

import { invalidFile } from "../faults.js";
import {
  datasetsOf,
  type H5,
  isNumeric,
  numberOf,
  recordLayoutOf,
  recordsOf,
  sliceOf,
  textOf,
  valuesOf,
} from "../hdf5.js";
import { SAMPLES } from "../pesummary.js";
import { isKnownName } from "./names.js";
import {
  bilbyEvidence,
  type Named,
  type PosteriorContents,
  type PosteriorTable,
  pesummaryEvidence,
  requireFewValues,
  type StoredAnalysis,
} from "./table.js";

type Members = ReadonlyMap<string, H5.Dataset>;

/** A table or a group whose columns may be samples. */
interface Candidate {
  readonly path: string;
  readonly names: readonly string[];
  readonly length: number;
  columns(): Promise<Named>;
}

const SAMPLE_GROUPS = ["samples", "posterior"];
/** What files keep beside a posterior, in the same form. */
const ASIDE = /prior|injection|nested_samples|sampler_info|likelihood_stats/i;
/** The columns of a template bank, which has masses and spins too. */
const OF_TEMPLATES = ["f_lower", "template_hash"];

const lengthOf = ({ shape }: H5.Dataset): number => shape?.[0] ?? 0;
const parentOf = (path: string): string => path.slice(0, Math.max(0, path.lastIndexOf("/")));

/** The label of an analysis in a PESummary file, from the path of its samples. */
function releasedLabel(path: string): string | undefined {
  if (path.startsWith("lalinference")) return undefined;
  if (path.endsWith(`/${SAMPLES}`)) return parentOf(path);
  return parentOf(path) === SAMPLES ? path.slice(SAMPLES.length + 1) : undefined;
}

class PosteriorFinder {
  readonly #file: H5.File;
  readonly #label: string;
  readonly #datasets: Members;
  /** The datasets of each group, by their own names. */
  readonly #groups = new Map<string, Map<string, H5.Dataset>>();

  constructor(file: H5.File, label: string) {
    this.#file = file;
    this.#label = label;
    this.#datasets = datasetsOf(file);
    for (const [path, dataset] of this.#datasets) {
      const members = this.#groups.get(parentOf(path)) ?? new Map();
      this.#groups.set(parentOf(path), members.set(path.split("/").at(-1), dataset));
    }
  }

  contents(): PosteriorContents {
    const candidates = [
      ...[...this.#groups].flatMap(([path, members]) => this.#group(path, members)),
      ...[...this.#datasets].flatMap(([path, dataset]) => this.#table(path, dataset)),
    ];
    const isUsual = ({ path }: Candidate): boolean =>
      SAMPLE_GROUPS.includes(path) || path.split("/").includes(SAMPLES);
    const hasUsual = candidates.some(isUsual);
    const analyses = candidates.map((candidate): StoredAnalysis => {
      const { path, names, length } = candidate;
      const isAside = hasUsual ? !isUsual(candidate) : ASIDE.test(path);
      const read = () => this.#read(candidate);
      return { label: releasedLabel(path) ?? path, path, isAside, names, length, read };
    });
    const main = analyses.find(({ isAside }) => !isAside)?.path ?? "";
    return { format: this.#formatOf(main), analyses };
  }

  #formatOf(path: string): string {
    if (releasedLabel(path) !== undefined) return "PESummary HDF5";
    if (path.startsWith("lalinference")) return "LALInference HDF5";
    if (this.#datasets.has(path)) return "HDF5 table";
    if (path === "samples") return "PyCBC HDF5";
    return path === "posterior" ? "bilby HDF5" : "HDF5";
  }

  #table(path: string, dataset: H5.Dataset): Candidate[] {
    const names = recordLayoutOf(dataset).fields.map(({ name }) => name);
    // Complex numbers are stored as tables of two columns.
    if (dataset.shape?.length !== 1 || (names.length < 3 && !names.some(isKnownName))) return [];
    const length = lengthOf(dataset);
    const columns = (): Promise<Named> => {
      requireFewValues(names.length * length, this.#label);
      return recordsOf(dataset);
    };
    return [{ path, names, length, columns }];
  }

  #group(path: string, members: Members): Candidate[] {
    const [matrix, headings] = [members.get("samples"), members.get("parameter_names")];
    if (matrix?.shape?.length === 2 && isNumeric(matrix) && headings)
      return [this.#matrix(path, matrix, valuesOf(headings).map(String))];
    const arrays = [...members].filter(
      ([, dataset]) => isNumeric(dataset) && dataset.shape?.length,
    );
    const known = arrays.filter(([name, dataset]) => isKnownName(name) && lengthOf(dataset) > 1);
    const isUsual = SAMPLE_GROUPS.includes(path) && arrays.length > 0;
    if (!isUsual && (known.length < 2 || OF_TEMPLATES.some((name) => members.has(name)))) return [];
    const length = lengthOf(((known[0] ?? arrays[0]) as [string, H5.Dataset])[1]);
    const kept = arrays.filter(
      ([name, dataset]) => isUsual || isKnownName(name) || dataset.shape?.join() === String(length),
    );
    const columns = async (): Promise<Named> => this.#columnsOf(kept);
    return [{ path, names: kept.map(([name]) => name), length, columns }];
  }

  /** PESummary's first files have a row of names beside a matrix. */
  #matrix(path: string, matrix: H5.Dataset, names: readonly string[]): Candidate {
    const length = lengthOf(matrix);
    const columns = async (): Promise<Named> => {
      requireFewValues(names.length * length, this.#label);
      return new Map(names.map((name, column) => [name, sliceOf(matrix, 0, length, column)]));
    };
    return { path, names, length, columns };
  }

  #columnsOf(members: readonly (readonly [string, H5.Dataset])[]): Named {
    if (members.some(([, { shape }]) => shape?.length !== 1)) {
      const remedy = "Extract the posterior first, as pycbc_inference_extract_samples does.";
      throw invalidFile(`${this.#label} holds a sampler's chains, with their burn-in.`, remedy);
    }
    requireFewValues(
      members.reduce((sum, [, dataset]) => sum + lengthOf(dataset), 0),
      this.#label,
    );
    return new Map(
      members.map(([name, dataset]) => [name, sliceOf(dataset, 0, lengthOf(dataset))]),
    );
  }

  /** The attributes of the file, of the group above a path, and of the path itself. */
  #attributesAt(path: string): Record<string, H5.Attribute> {
    const holders = ["", parentOf(path), path].map((at) => (at ? this.#file.get(at) : this.#file));
    return Object.assign(
      {},
      ...holders.map((holder) => (holder && "attrs" in holder ? holder.attrs : {})),
    );
  }

  async #read({ path, columns: readColumns }: Candidate): Promise<PosteriorTable> {
    const columns = await readColumns();
    const scalar = (at: string): unknown => valuesOf(this.#datasets.get(at))[0];
    const label = releasedLabel(path);
    if (label !== undefined) {
      const field = (name: string): unknown =>
        scalar(`${label}/meta_data/sampler/${name}`) ??
        scalar(`meta_data/${label}/sampler/${name}`);
      return { ...pesummaryEvidence(field), columns };
    }
    if (path === "posterior") return { ...bilbyEvidence(scalar), columns };
    const attributes = this.#attributesAt(path);
    if (path === "samples" && !this.#datasets.has(path)) return this.#pycbc(columns, attributes);
    return {
      columns,
      triggerTime: numberOf(attributes.trigger_time),
      lnBayesFactor: numberOf(attributes.log_bayes_factor),
    };
  }

  #pycbc(columns: Named, attributes: Record<string, H5.Attribute>): PosteriorTable {
    const ratio = this.#datasets.get("likelihood_stats/loglr");
    for (const [name, column] of this.#columnsOf(ratio ? [["loglr", ratio]] : []))
      columns.set(name, column);
    // Its loglikelihood and its evidence include the noise's, and its loglr does not.
    const [noise, evidence] = [numberOf(attributes.lognl), numberOf(attributes.log_evidence)];
    if (columns.has("loglr") || noise === undefined) columns.delete("loglikelihood");
    // An extracted posterior has equal weights, but may keep those by which it was drawn, as 3-OGC's do.
    if (textOf(attributes.filetype) === "posterior_file") columns.delete("logwt");
    // Our t_c is at the geocentre, so a time at a detector must not pass for it.
    const site = textOf(attributes.tc_ref_frame);
    const atSite = /^[A-Z]\d$/.test(site) ? ["tc", "delta_tc"] : [];
    const hasEvidence = noise !== undefined && evidence !== undefined;
    return {
      columns: new Map(
        [...columns].map(([name, column]) => [
          atSite.includes(name) ? `${site}_${name}` : name,
          column,
        ]),
      ),
      // Anyone may call a group "samples", but only PyCBC writes these attributes.
      massRatio: "filetype" in attributes || noise !== undefined ? "m_1/m_2" : undefined,
      triggerTime: numberOf(attributes.trigger_time),
      noiseLogLikelihood: noise,
      lnBayesFactor: hasEvidence ? evidence - noise : undefined,
      lnBayesFactorError: hasEvidence ? numberOf(attributes.dlog_evidence) : undefined,
    };
  }
}

export function hdf5Posteriors(file: H5.File, label: string): PosteriorContents {
  return new PosteriorFinder(file, label).contents();
}
