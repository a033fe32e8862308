/**
 * The one reader of text tables. Opening a table tells its layout from the first lines; its rows
 * are then streamed as cells of text, any of which `number` converts.
 */

import { withinLimit } from "../../arguments.js";
import { ambiguousFile, corruptLine, cutOff, invalidFile, quoted } from "../faults.js";
import { MOST_COLUMNS } from "../limits.js";
import type { Input } from "../source.js";
import { isComment, Joiner, MAYBE_THOUSANDS, readingOf, splitCells } from "./cells.js";
import { type Line, withoutTrailingBlanks } from "./dialect.js";
import { type Layout, layoutOf } from "./layout.js";
import { linesOf } from "./lines.js";

const SAMPLED_LINES = 300;
const MOST_LINES_IN_A_ROW = 20;
const MOST_PREAMBLE_LINES = 10_000;

/** The first lines that are not empty, with enough rows to tell a layout from. */
export async function sampleOf(input: Input): Promise<Line[]> {
  const sample = [] as Line[];
  const joiner = new Joiner(" ", MOST_LINES_IN_A_ROW);
  let [rows, size] = [0, 0];
  for await (const { lines, first } of linesOf(input)) {
    for (const [index, line] of lines.entries()) {
      const text = joiner.take(line);
      if (text?.trim()) sample.push({ text, number: first + index });
      if (text && /\d/.test(text) && !isComment(text)) rows++;
      size += line.length;
      if (rows >= SAMPLED_LINES || first + index > MOST_PREAMBLE_LINES || size > 2 ** 20)
        return sample;
    }
  }
  return sample;
}

export class Table {
  readonly layout: Layout;
  /** The cells of the rows from which the layout was told. */
  readonly firstRows: readonly (readonly string[])[];
  readonly #input: Input;
  /** For each column, the decimal mark of the first number that had one. */
  readonly #marks: (string | undefined)[] = [];

  /** A table that is expected to have `leastColumns`, which settles what a comma is. */
  static async open(
    input: Input,
    leastColumns: number,
    mostColumns = MOST_COLUMNS,
  ): Promise<Table> {
    const sample = await sampleOf(input);
    if (/^\s*<(!doctype|html|\?xml)/i.test(sample[0]?.text ?? "")) {
      const problem = `${input.label} is a web page or XML, not data.`;
      throw invalidFile(problem, "Download the file itself, not the page that links to it.");
    }
    const layout = layoutOf(sample, leastColumns);
    if (!layout) {
      const start = sample[0] ? ` It begins ${quoted(sample[0].text)}.` : "";
      throw invalidFile(
        `${input.label} has no rows of numbers.${start}`,
        "Check that it is the right file.",
      );
    }
    const what = `The number of columns in ${input.label}`;
    withinLimit(what, layout.headings.length, mostColumns, "Save each series as a column.");
    return new Table(input, layout, sample);
  }

  private constructor(input: Input, layout: Layout, sample: readonly Line[]) {
    this.#input = input;
    this.layout = layout;
    this.firstRows = sample
      .filter(({ text, number }) => number >= layout.firstRow && !isComment(text))
      .map(({ text }) => splitCells(text, layout.delimiter));
  }

  /** The number in one cell of the row in `line`. An empty cell is NaN. */
  number(cells: readonly string[], column: number, line: number): number {
    const cell = cells[column];
    if (!cell) return NaN;
    if (this.#marks[column] === "." && cell.includes(".")) {
      const plain = Number(cell);
      if (!Number.isNaN(plain)) return plain;
    }
    const { label } = this.#input;
    const reading = readingOf(cell);
    if (!reading) throw corruptLine(label, line, `has ${quoted(cell)} where a number belongs`);
    const { value, mark } = reading;
    // A spreadsheet that kept one column as text saves the two with different marks.
    const usual = this.#marks[column] ?? this.#marks.find((other) => other && other !== mark);
    if (mark && usual && mark !== usual && MAYBE_THOUSANDS.test(cell)) {
      throw ambiguousFile(
        `${label} has decimal ${usual === "." ? "points" : "commas"}, but ${quoted(cell)} in line ${line}: its mark may be decimal or stand for thousands.`,
        "Save it with one decimal mark and no separator of thousands.",
      );
    }
    if (mark) this.#marks[column] ??= mark;
    return value;
  }

  /** Shows each row to `visit`. Comments, empty rows and text below the last row are passed over. */
  async forEachRow(visit: (cells: readonly string[], line: number) => void): Promise<void> {
    const joiner = new Joiner(" ", MOST_LINES_IN_A_ROW);
    let [previous, last]: (readonly string[])[] = [];
    let note: Line | undefined;
    const take = (raw: string, line: number, unterminated: boolean): void => {
      const text = joiner.take(raw);
      const cells =
        text === undefined || line < this.layout.firstRow ? undefined : this.#cellsOf(text);
      if (!cells) return;
      if (this.#isNote(cells)) {
        note ??= { text: raw, number: line };
        return;
      }
      if (note) throw this.#misfit(note, "is not a row of numbers");
      [previous, last] = [last, cells];
      if (unterminated) this.#requireWhole(cells, previous ?? [], line);
      if (cells.length !== this.layout.headings.length) this.#requireWidth(cells, raw, line);
      visit(cells, line);
    };
    let end = 0;
    for await (const { lines, first, unterminated } of linesOf(this.#input)) {
      for (let at = 0; at < lines.length; at++) take(lines[at] as string, first + at, unterminated);
      end = first + lines.length - 1;
    }
    if (joiner.isOpen) throw cutOff(this.#input.label, `a quotation is still open in line ${end}`);
  }

  #cellsOf(text: string): readonly string[] | undefined {
    const isOneColumn = this.layout.headings.length === 1;
    if (isOneColumn && /^[-\d][\d.eE+-]+$/.test(text)) return [text];
    if (isComment(text)) return undefined;
    // This is how pandas writes NaN in a table of one column.
    if (isOneColumn && text === '""') return [""];
    const cells = splitCells(text, this.layout.delimiter);
    return cells.some(Boolean) ? cells : undefined;
  }

  /** Whether a line is words, and not a row, whole or damaged. */
  #isNote(cells: readonly string[]): boolean {
    const lead = cells[this.layout.numeric[0] as number] ?? "";
    if (/^[-+.,\d]/.test(lead)) return /^-{3,}$/.test(lead);
    if (lead === "") return !cells.some((cell) => readingOf(cell)) && cells.some(Boolean);
    return (
      readingOf(lead) === undefined &&
      !(
        cells.length === this.layout.headings.length &&
        this.layout.numeric.some((at) => readingOf(cells[at] ?? ""))
      )
    );
  }

  #misfit({ text, number }: Line, fault: string): Error {
    return corruptLine(this.#input.label, number, `(${quoted(text.trim())}) ${fault}`);
  }

  #requireWidth(cells: readonly string[], text: string, number: number): void {
    const width = this.layout.headings.length;
    const count = withoutTrailingBlanks(cells).length;
    if (cells.length > width && count <= width) return;
    throw this.#misfit({ text, number }, `has ${count} cells, not ${width}`);
  }

  /** A cut in the last line leaves too few cells, or a number without all of its exponent. */
  #requireWhole(cells: readonly string[], above: readonly string[], line: number): void {
    const at = this.layout.numeric.at(-1) as number;
    const [value, before] = [cells[at], above[at]].map((cell) => readingOf(cell ?? "")?.value);
    const wasTiny = before !== undefined && before !== 0 && Math.abs(before) < 1e-10;
    const isFiller = value === 1 || value === Infinity;
    const leaps =
      wasTiny &&
      !isFiller &&
      Math.abs(value ?? 0) > 1e7 * Math.abs(before) &&
      !/[ed]-0?\d\d$/i.test(cells[at] ?? "");
    const isBroken = value === undefined && Boolean(cells[at]);
    if (cells.length > at && !leaps && !isBroken) return;
    throw cutOff(this.#input.label, `line ${line} stops at ${quoted(cells.at(-1) ?? "")}`);
  }
}
