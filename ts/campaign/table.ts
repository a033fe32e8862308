/** From the rows of a table to tasks. A table with masses holds injections, and any other, events. */

import { dirname, resolve } from "node:path";
import { ChirpwaveError, type ParsedTable, type TableRow } from "../index.js";
import { isEventName } from "../shell/files.js";
import { SCALED_MASSES } from "../shell/parameters.js";
import type { Settings } from "../shell/settings.js";
import { mistake, positiveOf } from "../shell/values.js";
import { readSheet } from "./csv.js";
import { CATALOGUE, DETECTORS, headingOf, LATER_COLUMNS, NUMBERS, PARAMETERS } from "./headings.js";
import { counted, MOST_TASKS, type Setup, type Task } from "./tasks.js";

/** A task before it is checked. */
export interface Row extends Omit<Task, "key"> {
  readonly line: number;
  /** The chirp mass in the detector's frame that a catalogue gives. */
  readonly listedChirpMass?: number;
}

const EXPECTED =
  "Events need a column name, or gps and files under H1, L1 and so on. Injections need m_1 and m_2, or M_c.";
const MOST_SHOWN = 10;

/** All the faults of a table, reported together. */
export class BadRows extends ChirpwaveError {
  /** How many rows of which table are bad, as a clause. */
  readonly summary: string;
  readonly details: readonly string[];

  constructor(path: string, faults: readonly { line: number; message: string }[]) {
    const summary = `${path} has ${counted(faults.length, "bad row")}`;
    super("INVALID_FILE", {
      problem: `${summary}, so nothing was started.`,
      remedy: `Correct or remove ${faults.length > 1 ? "them" : "it"}:`,
    });
    this.summary = summary;
    this.details = [
      ...faults.slice(0, MOST_SHOWN).map(({ line, message }) => `line ${line}: ${message}`),
      ...(faults.length > MOST_SHOWN
        ? [`and ${faults.length - MOST_SHOWN} more, from line ${faults[MOST_SHOWN]?.line} on`]
        : []),
    ];
  }
}

/** A spreadsheet's "General" format cuts a GPS time to 1.12626E+09. */
function checkGps(cell: string, gps: number): void {
  const [, digits] = /^([\d.,]+)e/i.exec(cell) ?? [];
  if (gps > 1e8 && digits !== undefined && digits.replace(/\D/g, "").length < Math.log10(gps) + 1)
    throw mistake(
      `gps is ${cell}, which has lost its last digits.`,
      "Format the column to show tenths of a second, and save again.",
    );
}

/** The place of each of our columns. */
function columnsOf({ line, cells }: TableRow, path: string): Map<string, number> {
  const columns = new Map<string, number>();
  for (const [index, cell] of cells.entries()) {
    const { name, missedUnit } = headingOf(cell) ?? {};
    if (!name) continue;
    if (missedUnit)
      throw mistake(
        `${path}, line ${line}: The column ${JSON.stringify(cell)} is not in the unit of ${name}, which takes ${missedUnit}.`,
        "Convert its numbers, and correct the heading.",
      );
    if (columns.has(name))
      throw mistake(`${path}, line ${line}: There are two columns for ${name}.`, "Keep one.");
    columns.set(name, index);
  }
  return columns;
}

export class TaskTable {
  readonly holdsInjections: boolean;
  readonly lines: readonly TableRow[];
  /** The headings that mean nothing here. */
  readonly ignored: readonly string[];
  readonly #sheet: ParsedTable;
  readonly #columns: ReadonlyMap<string, number>;

  constructor(
    readonly path: string,
    private readonly setup: Setup,
  ) {
    const isHeading = (cell: string): boolean => headingOf(cell) !== undefined;
    const isNumeric = (cell: string): boolean =>
      [...PARAMETERS, ...NUMBERS].includes(headingOf(cell)?.name ?? "");
    this.#sheet = readSheet(path, { isHeading, isNumeric }, EXPECTED);
    const { header, rows } = this.#sheet;
    const columns = [...columnsOf(header, path)];
    this.#columns = new Map(
      columns.filter(([name]) => setup.checksData || !LATER_COLUMNS.includes(name)),
    );
    if (rows.length === 0 || rows.length > MOST_TASKS)
      throw mistake(
        `${path} has ${counted(rows.length, "row")} under its header.`,
        `Give from 1 to ${MOST_TASKS}.`,
      );
    const has = (name: string): boolean => this.#columns.has(name);
    this.holdsInjections = SCALED_MASSES.some(has) && !["strain", "event", ...DETECTORS].some(has);
    this.lines = rows;
    this.ignored = header.cells.filter((cell) => {
      const name = headingOf(cell)?.name;
      return (
        cell &&
        (!name || !has(name) || (this.holdsInjections ? CATALOGUE : PARAMETERS).includes(name))
      );
    });
  }

  /** `place` counts the rows from 1, and names an injection that has no name. */
  rowOf({ line, cells }: TableRow, place: number): Row {
    const { cells: headings } = this.#sheet.header;
    const width = headings.findLastIndex(Boolean) + 1;
    if (cells.length < width || cells.slice(width).some(Boolean)) {
      const remedy =
        "Give one for each column, and put quotes around a cell that holds the separator.";
      throw mistake(
        `It has ${counted(cells.length, "cell")}, and the header has ${width}.`,
        remedy,
      );
    }
    const cell = (name: string): string => cells[this.#columns.get(name) ?? -1] ?? "";
    const name = cell("id") || cell("shortName") || cell("name") || cell("event");
    if (/^(grand |sub)?(total|sum|mean|average):?$/i.test(name))
      throw mistake(
        `"${name}" looks like a summary of the other rows.`,
        "Remove it, or give it another name.",
      );
    const settings = this.#settingsOf(cell);
    if (this.holdsInjections) {
      const given = PARAMETERS.filter((parameter) => this.#columns.has(parameter));
      const injection = Object.fromEntries(
        given.map((parameter) => [parameter, this.#sheet.number(parameter, cell(parameter))]),
      );
      return { id: name || `injection-${place}`, line, injection, settings };
    }
    const row = { id: name || `gps-${settings.gps}`, line, settings, ...this.#listed(cell) };
    if ((settings.inputs ?? this.setup.settings.inputs).length > 0) {
      if (settings.gps !== undefined) return row;
      throw mistake(
        "It has strain files but no GPS time.",
        "Give the time of the merger in a column gps.",
      );
    }
    const typed = cell("event") || cell("shortName") || cell("name") || cell("id");
    if (!isEventName(typed))
      throw mistake(
        `It has no strain files, and ${JSON.stringify(typed)} is no name of an event at GWOSC.`,
        EXPECTED,
      );
    const version =
      /^\d+$/.test(cell("version")) && !/-v\d+$/i.test(typed) ? `-v${cell("version")}` : "";
    return {
      ...row,
      id: cell("id") || (row.id === typed ? typed + version : row.id),
      event: typed + version,
    };
  }

  #settingsOf(cell: (name: string) => string): Partial<Settings> {
    const located = (name: string): string => resolve(dirname(this.path), cell(name));
    const files = (prefix: string): string[] =>
      DETECTORS.filter((name) => cell(prefix + name)).map(
        (name) => `${name}=${located(prefix + name)}`,
      );
    const numbers = NUMBERS.filter(cell).map((name) => {
      const value = positiveOf(name, this.#sheet.number(name, cell(name)));
      if (name === "gps") checkGps(cell(name), value);
      return [name, value];
    });
    const lists = Object.entries({
      inputs: [...(cell("strain") ? [located("strain")] : []), ...files("")],
      psd: files("psd_"),
      asd: files("asd_"),
      prior: cell("prior")
        .replace(/\s*([=:])\s*/g, "$1")
        .split(/[\s;]+|,\s*(?=[A-Za-z])/)
        .filter(Boolean),
      gate: cell("gate")
        .replace(/\s*([=:])\s*/g, "$1")
        .split(/[\s;,]+/)
        .filter(Boolean),
    }).filter(([, list]) => list.length > 0);
    return Object.fromEntries([
      ...numbers,
      ...lists,
      ...(cell("model") ? [["model", cell("model")]] : []),
    ]);
  }

  /** The value is used only for a warning, so a cell that is not a number is ignored. */
  #listed(cell: (name: string) => string): { listedChirpMass?: number } {
    const [inDetector = 0, inSource = 0, redshift = 0] = CATALOGUE.map((name) =>
      Number(cell(name).replace(",", ".")),
    );
    const listedChirpMass = inDetector || inSource * (1 + redshift);
    return listedChirpMass > 0 ? { listedChirpMass } : {};
  }
}
