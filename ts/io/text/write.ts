/** Our own text tables: columns of numbers that read back exactly, under comments. */

const ROWS_IN_A_CHUNK = 4096;
const FORMAT_VERSION = 1;

export interface TextTable {
  /** What it holds, such as "strain". */
  readonly title: string;
  readonly facts: Readonly<Record<string, string | number>>;
  readonly headings: readonly string[];
  readonly length: number;
  row(index: number): readonly number[];
}

/** The sign of zero and the names of non-numbers as NumPy reads them. */
const printed = (value: number): string =>
  Object.is(value, -0) ? "-0" : String(value).replace("NaN", "nan").replace("Infinity", "inf");

export function* encodeTable(table: TextTable, delimiter: string): Generator<Uint8Array> {
  // Escaped, a name can neither end its line nor become a cell of a spreadsheet.
  const facts = Object.entries(table.facts).map(
    ([key, value]) => `${key}: ${encodeURIComponent(String(value).replace(/\p{Cs}/gu, "\ufffd"))}`,
  );
  const title = `chirpwave ${table.title} (format ${FORMAT_VERSION})`;
  const comments = [title, ...facts, table.headings.join(delimiter)];
  yield new TextEncoder().encode(comments.map((comment) => `# ${comment}\n`).join(""));
  yield* encodeRows(table, delimiter);
}

export function* encodeRows(
  table: Pick<TextTable, "length" | "row">,
  delimiter: string,
): Generator<Uint8Array> {
  for (let first = 0; first < table.length; first += ROWS_IN_A_CHUNK) {
    const length = Math.min(ROWS_IN_A_CHUNK, table.length - first);
    const line = (_: unknown, at: number): string =>
      `${table
        .row(first + at)
        .map(printed)
        .join(delimiter)}\n`;
    yield new TextEncoder().encode(Array.from({ length }, line).join(""));
  }
}

/** A fact from the comments of a table that `encodeTable` wrote. */
export function declared(preamble: readonly string[], key: string): string | undefined {
  if (!preamble.some((line) => line.startsWith("# chirpwave "))) return undefined;
  const value = preamble.find((line) => line.startsWith(`# ${key}:`))?.split(/[\s,;]+/)[2];
  try {
    return value ? decodeURIComponent(value) : undefined;
  } catch {
    return value;
  }
}
