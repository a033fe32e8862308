/** The noise curves in HDF5 and JSON: frequency series, and those that results keep beside their samples. */

import { evenGrid } from "../../grid.js";
import { detectorIn, unitScale } from "../columns.js";
import { datasetsOf, type H5, isNumeric, numberOf, sliceOf, textOf } from "../hdf5.js";
import { analysesInJson, psdAt } from "../pesummary.js";
import { isSpectrum } from "../strain/hdf5.js";
import { byRow, type Curve, type NoiseTable, type Rows, withinRowLimit } from "./curve.js";
import { typicalValue } from "./tidy.js";

/** PyCBC multiplies strain by 2^69, its DYN_RANGE_FAC, so that power fits in single precision. */
const PYCBC_FACTOR = 2 ** 138;
/** What the typical power of any detector on the ground becomes with that factor. */
const PYCBC_RANGE = [1e-52 * PYCBC_FACTOR, 1e-36 * PYCBC_FACTOR] as const;

/** The spectrum of whitened data has such a size too, but is flat, and is not kept under "psds". */
function withoutPycbcFactor(values: Float64Array, isAmongPsds: boolean): Float64Array {
  const typical = typicalValue(values);
  const isScaled = typical > PYCBC_RANGE[0] && typical < PYCBC_RANGE[1];
  const isColoured = values.some((value) => value > 100 * typical && value < Infinity);
  return isScaled && (isAmongPsds || isColoured)
    ? values.map((value) => value / PYCBC_FACTOR)
    : values;
}

/** A frequency series of gwpy or PyCBC. gwpy keeps uneven frequencies in `xindex`. */
function seriesRows(path: string, dataset: H5.Dataset, label: string): Rows {
  const { attrs } = dataset;
  const length = withinRowLimit(dataset.shape?.[0] ?? 0, label);
  const step = numberOf(attrs.delta_f) ?? numberOf(attrs.dx) ?? NaN;
  const listed = attrs.xindex?.metadata.total_size === length ? attrs.xindex.value : undefined;
  const axis = listed instanceof Float64Array ? listed : evenGrid(length, step, numberOf(attrs.x0));
  const scale = unitScale(textOf(attrs.xunit));
  const stored = sliceOf(dataset, 0, length);
  const values = attrs.delta_f ? withoutPycbcFactor(stored, isUnderPsds(path)) : stored;
  return { frequencies: axis.map((f) => f * scale), values, placeOf: byRow };
}

const isUnderPsds = (path: string): boolean => path.split("/").includes("psds");

function hdf5Curve(path: string, dataset: H5.Dataset, label: string): Omit<Curve, "index">[] {
  const [length = 0, width, deeper] = dataset.shape ?? [];
  if (!dataset.shape?.length || deeper !== undefined || !isNumeric(dataset)) return [];
  if (width === undefined) {
    if (!isSpectrum(dataset)) return [];
    const detector = isUnderPsds(path) ? detectorIn(path) : "";
    const read = async (): Promise<Rows> => seriesRows(path, dataset, label);
    return [{ heading: path, ...(detector && { owner: { analysis: "", detector } }), read }];
  }
  const owner = psdAt(path);
  if (!owner || width !== 2 || length < 2) return [];
  const column = (at: number): Float64Array =>
    sliceOf(dataset, 0, withinRowLimit(length, label), at);
  const read = async (): Promise<Rows> => ({
    frequencies: column(0),
    values: column(1),
    placeOf: byRow,
  });
  return [{ heading: path, owner, read }];
}

function tableOf(format: string, curves: readonly Omit<Curve, "index">[]): NoiseTable {
  return {
    format,
    curves: curves.map((curve, at) => ({ ...curve, index: at + 1 })),
    isPower: false,
  };
}

export function hdf5Table(file: H5.File, label: string): NoiseTable {
  return tableOf(
    "HDF5",
    [...datasetsOf(file)].flatMap(([path, dataset]) => hdf5Curve(path, dataset, label)),
  );
}

export function jsonTable(content: unknown, label: string): NoiseTable {
  const curves = analysesInJson(content).flatMap(({ label: analysis, part }) =>
    Object.entries(part("psds")).flatMap(([detector, rows]) => {
      if (!Array.isArray(rows) || withinRowLimit(rows.length, label) < 2) return [];
      const column = (at: number): Float64Array =>
        Float64Array.from(rows, (row) => (typeof row?.[at] === "number" ? row[at] : NaN));
      const read = async (): Promise<Rows> => ({
        frequencies: column(0),
        values: column(1),
        placeOf: byRow,
      });
      return [{ heading: `${analysis}/psds/${detector}`, owner: { analysis, detector }, read }];
    }),
  );
  return tableOf("JSON", curves);
}
