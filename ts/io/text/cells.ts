/** A line into cells, and a cell into a number. */

/** A space stands for any run of white space. */
export type Delimiter = " " | "\t" | ";" | "," | "|";

export const isComment = (line: string): boolean =>
  /^[\s\ufeff]*"?(#(?![A-Z/0]+[!?]|N\/A)|[%!]|\/\/)/.test(line);

/** Whether a quoted cell goes on in the next line. */
export function hasOpenQuote(line: string): boolean {
  if (!line.includes('"') || line.split('"').length % 2 === 1) return false;
  const bare = line.replaceAll('""', "");
  return /(^|[,;\t|])$/.test(bare.slice(0, bare.lastIndexOf('"')).slice(-1));
}

function splitQuoted(line: string, delimiter: Delimiter): string[] {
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
    } else if (isFresh && (letter === '"' || (letter === "'" && line.includes("'", at + 1)))) {
      [quote, isFresh, wasQuoted] = [letter, false, true];
    } else {
      cell += letter;
      isFresh &&= /[\s=]/.test(letter);
    }
  }
  return [...cells, cell.trim()];
}

/** The trimmed, unquoted cells, without a comment that follows them. */
export function splitCells(line: string, delimiter: Delimiter): string[] {
  if (line.includes('"') || line.includes("'")) {
    return splitQuoted(delimiter === " " ? line.trim() : line, delimiter);
  }
  const remark = line.includes("#") ? line.search(/\s#(?![A-Z/0]+[!?]|N\/A)/) : -1;
  const bare = remark < 0 ? line : line.slice(0, remark);
  if (delimiter === " ") return bare.trim().split(/\s+/);
  return bare.split(delimiter).map((cell) => cell.trim());
}

/** Fortran writes its exponent with D or Q, and with no letter if it has three digits. */
const DECIMAL = /^([+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+))(?:[edq]([+-]?\d+)|([+-]\d{3}))?$/i;
/** Thousands, where the cell itself shows which mark is which: 1,024.5, 1.024,5, 1 024. */
const GROUPED =
  /^[+-]?\d{1,3}(?:([ '’\u00a0\u202f])\d{3}(?:\1\d{3})*(?:[.,]\d+)?|([.,])\d{3}(?:(?:\2\d{3})+|(?:\2\d{3})*(?!\2)[.,]\d+))$/;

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
