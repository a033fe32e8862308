/** Columns as the files of other programs, written without chirpwave's own writers. */

import { zipSync } from "fflate";
import * as h5 from "h5wasm";

const { FS } = await h5.ready;

const rowsOf = (columns) => {
  const lists = Object.values(columns);
  return [...lists[0].keys()].map((row) => lists.map((list) => list[row]));
};

export const text = (columns, delimiter = ",", mark = "") =>
  Buffer.from(
    [[mark + Object.keys(columns).join(delimiter)], ...rowsOf(columns)]
      .map((row) => `${row.join(delimiter)}\n`)
      .join(""),
  );

export function npy(type, shape, values) {
  const header = `{'descr': ${type}, 'fortran_order': False, 'shape': (${shape}), }\n`;
  const start = Buffer.from(`\x93NUMPY\x01\x00\x00\x00${header}`, "latin1");
  start.writeUInt16LE(header.length, 8);
  return Buffer.concat([start, Buffer.from(Float64Array.from(values).buffer)]);
}

/** A number becomes an array of no dimensions. */
export const npz = (arrays) =>
  zipSync(
    Object.fromEntries(
      Object.entries(arrays).map(([name, own]) => [
        `${name}.npy`,
        own.length === undefined ? npy("'<f8'", "", [own]) : npy("'<f8'", `${own.length},`, own),
      ]),
    ),
  );

function records(columns) {
  const fields = Object.keys(columns).map((name) => `('${name}', '<f8')`);
  const rows = rowsOf(columns);
  return npy(`[${fields.join(", ")}]`, `${rows.length},`, rows.flat());
}

export const compound = (columns) =>
  new Map(Object.entries(columns).map(([name, own]) => [name, Float64Array.from(own)]));

/** Datasets by their paths, where a Map is a table, and attributes by the paths of their owners. */
export function hdf5(datasets, attributes = {}) {
  const file = new h5.File("written.h5", "w");
  for (const [path, own] of Object.entries(datasets)) {
    const parts = path.split("/");
    const group = parts
      .slice(0, -1)
      .reduce((above, name) => above.get(name) ?? above.create_group(name), file);
    const isMatrix = Array.isArray(own[0]);
    const isPlain = own instanceof Map || typeof own[0] === "string";
    const data = isPlain ? own : Float64Array.from(isMatrix ? own.flat() : own);
    group.create_dataset({
      name: parts.at(-1),
      data,
      shape: isMatrix ? [own.length, own[0].length] : undefined,
    });
  }
  for (const [path, values] of Object.entries(attributes)) {
    for (const [name, value] of Object.entries(values))
      (path ? file.get(path) : file).create_attribute(
        name,
        value,
        null,
        typeof value === "number" ? "<d" : null,
      );
  }
  file.close();
  return FS.readFile("written.h5");
}

export const under = (group, columns) =>
  Object.fromEntries(Object.entries(columns).map(([name, own]) => [group + name, own]));

const json = (content) => Buffer.from(JSON.stringify(content));
const pesummary = (columns) => ({
  parameter_names: Object.keys(columns),
  samples: rowsOf(columns),
});

/** Each takes lists of numbers by name. */
export const FORMATS = {
  CSV: text,
  "NumPy's text": (columns) => text(columns, " ", "# "),
  ".npz": npz,
  "a structured .npy": records,
  "JSON of columns": json,
  "JSON of records": (columns) =>
    json(
      rowsOf(columns).map((row) =>
        Object.fromEntries(Object.keys(columns).map((name, at) => [name, row[at]])),
      ),
    ),
  "bilby's JSON": (content) => json({ posterior: { __dataframe__: true, content } }),
  "PESummary's JSON": (columns) => json({ run: { posterior_samples: pesummary(columns) } }),
  "PESummary's first JSON": (columns) => json({ posterior_samples: { run: pesummary(columns) } }),
  "bilby's HDF5": (columns) => hdf5(under("posterior/", columns)),
  "an HDF5 group of samples": (columns) => hdf5(under("samples/", columns)),
  "HDF5 columns": (columns) => hdf5(columns),
  "an HDF5 table": (columns) => hdf5({ Overall_posterior: compound(columns) }),
  "PESummary's HDF5": (columns) => hdf5({ "run/posterior_samples": compound(columns) }),
  "PESummary's first HDF5": (columns) => hdf5(under("posterior_samples/run/", pesummary(columns))),
};
