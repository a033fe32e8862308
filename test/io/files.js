/** Files for the tests of ts/io. */

import { fileURLToPath } from "node:url";

export const fixture = (name) => fileURLToPath(new URL(`../fixtures/${name}`, import.meta.url));

export const utf8 = (text) => Buffer.from(text);

/** Rows of cells as lines of text. */
export const table = (rows, delimiter = " ", cell = String) =>
  rows.map((row) => `${row.map((value) => cell(value)).join(delimiter)}\n`).join("");

const withComma = (value) => String(value).replace(".", ",");
const fortran = (value) => value.toExponential().replace(/e([+-])/, "D$1");
const utf16 = (text) => Buffer.from(text, "utf16le");
const utf32 = (text) => new Uint8Array(Uint32Array.from(text, (c) => c.codePointAt(0)).buffer);

/** The ways in which people save one table. Each takes its rows and its headings. */
export const SPELLINGS = {
  spaces: (rows) => table(rows),
  "aligned columns": (rows) => table(rows, "", (value) => String(value).padStart(28)),
  tabs: (rows) => table(rows, "\t"),
  commas: (rows) => table(rows, ","),
  "commas and spaces": (rows) => table(rows, ", "),
  semicolons: (rows) => table(rows, ";"),
  bars: (rows) => table(rows, " | "),
  "decimal commas and semicolons": (rows) => table(rows, ";", withComma),
  "decimal commas and tabs": (rows) => table(rows, "\t", withComma),
  "decimal commas and spaces": (rows) => table(rows, " ", withComma),
  "decimal commas in quotes": (rows) => table(rows, ",", (value) => `"${withComma(value)}"`),
  "Fortran exponents": (rows) => table(rows, " ", fortran),
  "capital exponents and plus signs": (rows) =>
    table(rows, " ", (value) => `${value < 0 ? "" : "+"}${value}`.toUpperCase()),
  "true minus signs": (rows) => table(rows).replaceAll("-", "\u2212"),
  "quoted cells": (rows, names) => table([names, ...rows], ",", (value) => `"${value}"`),
  comments: (rows) =>
    `# made in 2019\n% 1 2\n${table(rows.slice(0, 9))}# half way\n${table(rows.slice(9))}# end\n`,
  "remarks after rows": (rows) => table(rows).replaceAll("\n", " # as measured\n"),
  "a header": (rows, names) => table([names, ...rows], ","),
  "a header in a comment": (rows, names) => `# ${table([names, ...rows])}`,
  "a title above a header": (rows, names) =>
    `Run 3, Hanford; 5 May 2019\n\n${table([names, ...rows], ";")}`,
  "a header of two lines in quotes": (rows, names) =>
    table([names.map((name) => `"${name}\n(SI)"`), ...rows], ","),
  "a note below": (rows) => `${table(rows, ",")}\nSource: the control room\n`,
  "a sep= line": (rows, names) => `sep=;\r\n${table([names, ...rows], ";", withComma)}`,
  CRLF: (rows) => table(rows).replaceAll("\n", "\r\n"),
  "CR alone": (rows) => table(rows).replaceAll("\n", "\r"),
  "no last line break": (rows) => table(rows).trimEnd(),
  "empty rows": (rows) => `\n;;\n${table(rows, ";").replaceAll("\n", "\n\n")};;\n  \n`,
  "trailing separators": (rows, names) => table([names, ...rows], ",").replaceAll("\n", ",,\n"),
  "a UTF-8 mark": (rows) => `\ufeff${table(rows)}`,
  "UTF-16": (rows, names) => utf16(`\ufeff${table([names, ...rows], "\t")}`),
  "big-endian UTF-16": (rows) => utf16(`\ufeff${table(rows)}`).swap16(),
  "UTF-16 with no mark": (rows) => utf16(table(rows)),
  "UTF-32": (rows) => utf32(`\ufeff${table(rows)}`),
  "Windows-1252": (rows) => Buffer.from(`# mesuré à Cascina\n${table(rows)}`, "latin1"),
};
