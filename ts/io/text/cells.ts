/** A line into cells, and a cell into a number. */

/** A space stands for any run of white space. */
export type Delimiter = " " | "\t" | ";" | "," | "|";

export const isComment = (line: string): boolean =>
  /^[\s\ufeff]*"?(#(?![A-Z/0]+[!?]|N\/A)|[%!]|\/\/)/.test(line);

export const withoutCommentMark = (line: string): string =>
  line.replace(/^[\s\ufeff]*("?)(?:[#%!]+|\/\/) */, "$1");

/** Whether a quoted cell goes on in the next line. */
function hasOpenQuote(line: string): boolean {
  if (!line.includes('"') || line.split('"').length % 2 === 1) return false;
  const bare = line.replaceAll('""', "");
  return /(^|[,;\t|]) *$/.test(bare.slice(0, bare.lastIndexOf('"')).slice(-8));
}

/** Joins the lines of a quoted cell that has line breaks in it. */
export class Joiner {
  #held: string[] = [];

  /** `separator` takes the place of each break. After `mostLines`, the quote is taken for a stray one. */
  constructor(
    private readonly separator: string,
    private readonly mostLines: number,
  ) {}

  /** The whole line, or undefined while it goes on. */
  take(line: string): string | undefined {
    if (!this.isOpen && (!hasOpenQuote(line) || /^\s*[#%!]/.test(line))) return line;
    this.#held.push(line);
    const mayEnd = line.includes('"') || this.#held.length > this.mostLines;
    const joined = mayEnd ? this.#held.join(this.separator) : undefined;
    if (joined === undefined || (hasOpenQuote(joined) && this.#held.length <= this.mostLines))
      return undefined;
    this.#held = [];
    return joined;
  }

  get isOpen(): boolean {
    return this.#held.length > 0;
  }
}

function splitQuoted(line: string, delimiter: Delimiter, isLiteral: boolean): string[] {
  const isBreak = (letter: string): boolean =>
    delimiter === " " ? /\s/.test(letter) : letter === delimiter;
  const cells: string[] = [];
  let [cell, quote, isFresh, wasQuoted] = ["", "", true, false];
  for (let at = 0; at < line.length; at++) {
    const letter = line[at] as string;
    if (quote) {
      if (letter !== quote) cell += letter;
      else if (line[at + 1] === quote) cell += line[at++];
      else quote = "";
    } else if (isBreak(letter)) {
      if (delimiter !== " " || cell || wasQuoted) cells.push(cell.trim());
      [cell, isFresh, wasQuoted] = ["", true, false];
    } else if (
      isFresh &&
      (letter === '"' || (letter === "'" && !isLiteral && line.includes("'", at + 1)))
    ) {
      [quote, isFresh, wasQuoted] = [letter, false, true];
    } else {
      cell += letter;
      isFresh &&= /[\s=]/.test(letter);
    }
  }
  return [...cells, cell.trim()];
}

/**
 * The trimmed, unquoted cells, without a comment that follows them. In a table that has names and
 * paths, `isLiteral` makes # and the apostrophe ordinary letters.
 */
export function splitCells(
  line: string,
  delimiter: Delimiter,
  { isLiteral = false } = {},
): string[] {
  if (line.includes('"') || line.includes("'")) {
    return splitQuoted(delimiter === " " ? line.trim() : line, delimiter, isLiteral);
  }
  const remark = !isLiteral && line.includes("#") ? line.search(/\s#(?![A-Z/0]+[!?]|N\/A)/) : -1;
  const bare = remark < 0 ? line : line.slice(0, remark);
  if (delimiter === " ") return bare.trim().split(/\s+/);
  return bare.split(delimiter).map((cell) => cell.trim());
}

/** Fortran writes its exponent with D or Q, and with no letter if it has three digits. */
const DECIMAL = /^([+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+))(?:[edq]([+-]?\d+)|([+-]\d{3}))?$/i;
/** Thousands, where the cell itself shows which mark is which: 1,024.5, 1.024,5, 1 024. */
const GROUPED =
  /^[+-]?\d{1,3}(?:([ '’\u00a0\u202f])\d{3}(?:\1\d{3})*(?:[.,]\d+)?|([.,])\d{3}(?:(?:\2\d{3})+|(?:\2\d{3})*(?!\2)[.,]\d+))$/;

/** Such as 1,234, which is a thousand in some countries and about one in others. */
export const MAYBE_THOUSANDS = /^[+\-\u2212]?[1-9]\d{0,2}[.,]\d{3}$/;

export interface Reading {
  readonly value: number;
  /** Its decimal mark, or "". */
  readonly mark: string;
}

/** The number in a cell, if it is one. */
export function readingOf(cell: string): Reading | undefined {
  let text = cell
    .replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize("NFKC"))
    .replaceAll("\u2212", "-")
    .replace(/^['=]/, "");
  const grouped = GROUPED.exec(text);
  if (grouped) text = text.replaceAll(grouped[1] ?? grouped[2] ?? "", "");
  const [, digits, exponent, bareExponent] = DECIMAL.exec(text) ?? [];
  if (digits !== undefined) {
    const value = Number(`${digits.replace(",", ".")}e${exponent ?? bareExponent ?? 0}`);
    return { value, mark: /[.,]/.exec(digits)?.[0] ?? "" };
  }
  if (/^([+-]?nan|#?n\/?a|null)$/i.test(text)) return { value: NaN, mark: "" };
  if (!/^[+-]?(inf|infinity|∞)$/i.test(text)) return undefined;
  return { value: text.startsWith("-") ? -Infinity : Infinity, mark: "" };
}
