/** NumPy's .npy arrays (numpy.lib.format, versions 1 to 3) and the .npz archives that hold them. */

import { zipSync } from "fflate";
import { withinLimit } from "../arguments.js";
import { type Chunks, concatenate } from "../runtime/files.js";
import type { Column } from "./columns.js";
import { corrupt, cutOff, invalidFile, quoted } from "./faults.js";
import { MOST_COLUMNS, MOST_SAMPLES } from "./limits.js";
import { isNumberType, NumberList, sizeOf, viewOf, visitNumbers } from "./numbers.js";
import { type Field, RecordColumns, type RecordLayout } from "./records.js";
import { hasText, headOf, type Input } from "./source.js";
import { membersOf } from "./zip.js";

const MAGIC = "\x93NUMPY";
/** Room for the names of a structured array with some hundreds of fields. */
const MOST_HEADER_BYTES = 2 ** 16 - 12;
/** One field of a structured type: its name, byte order, kind, size, and shape if it is an array. */
const FIELD =
  /\(['"]([^'"]*)['"], ['"]([<>|=])([a-zA-Z])(\d+)(?:\[\w+\])?['"](?:, \(([\d, ]*)\))?\)/g;

/** The layout of a structured type, or undefined if it has nested fields or Python's objects. */
function recordLayoutOf(header: string): RecordLayout | undefined {
  const list = /['"]descr['"]\s*:\s*\[(.*)\]/.exec(header)?.[1];
  if (!list || /[^\s,]/.test(list.replace(FIELD, ""))) return undefined;
  const fields: Field[] = [];
  let offset = 0;
  for (const [, name = "", order, kind, size, shape] of list.matchAll(FIELD)) {
    const type = `${kind}${size}`;
    const count = (shape?.match(/\d+/g) ?? []).reduce(
      (product, extent) => product * Number(extent),
      1,
    );
    if (isNumberType(type) && count === 1)
      fields.push({ name, offset, type, littleEndian: order !== ">" });
    offset += count * Number(size) * (kind === "U" ? 4 : 1);
  }
  return offset > 0 && offset <= 2 ** 24 ? { size: offset, fields } : undefined;
}

export class NpyArray {
  readonly shape: readonly number[];
  readonly size: number;
  readonly #label: string;
  readonly #stream: () => Chunks;
  readonly #type: string;
  readonly #byColumn: boolean;
  readonly #start: number;
  readonly #records: RecordLayout | undefined;

  static async open(stream: () => Chunks, label: string): Promise<NpyArray> {
    const head = await headOf(stream(), MOST_HEADER_BYTES + 12);
    if (head.length < 12) throw cutOff(label, `it ends at byte ${head.length}, in its header`);
    const view = viewOf(head);
    const version = head[6] ?? 0;
    const from = version === 1 ? 10 : 12;
    const length = version === 1 ? view.getUint16(8, true) : view.getUint32(8, true);
    if (!hasText(head, 0, MAGIC) || version < 1 || version > 3 || length > MOST_HEADER_BYTES) {
      throw corrupt(label, "bytes 0 to 12 are not the start of a NumPy array");
    }
    const end = from + length;
    if (head.length < end) throw cutOff(label, `it ends at byte ${head.length}, in its header`);
    return new NpyArray(new TextDecoder().decode(head.subarray(from, end)), end, stream, label);
  }

  private constructor(header: string, start: number, stream: () => Chunks, label: string) {
    const type = /['"]descr['"]\s*:\s*(?:['"]([^'"]*)['"]|\[)/.exec(header);
    const order = /['"]fortran_order['"]\s*:\s*(True|False)/.exec(header)?.[1];
    const shape = /['"]shape['"]\s*:\s*\(((?:\d+L?, *)*(?:\d+L?)?)\)/.exec(header)?.[1];
    if (!type || !order || shape === undefined) {
      throw corrupt(label, `its header, up to byte ${start}, does not describe an array`);
    }
    this.shape = (shape.match(/\d+/g) ?? []).map(Number);
    this.size = this.shape.reduce((product, extent) => product * extent, 1);
    withinLimit(
      `The size of ${label}`,
      this.size,
      2 * MOST_SAMPLES,
      "Split it into shorter files.",
    );
    this.#label = label;
    this.#stream = stream;
    this.#type = type[1] ?? "records";
    this.#byColumn = order === "True";
    this.#start = start;
    this.#records = recordLayoutOf(header);
  }

  get isNumeric(): boolean {
    return /^[<>|=]/.test(this.#type) && isNumberType(this.#type.slice(1));
  }

  get isComplex(): boolean {
    return /^[<>|=]c/.test(this.#type);
  }

  /** The fields that hold real numbers, if it is a structured array. */
  get fieldNames(): string[] {
    return this.#records?.fields.map(({ name }) => name) ?? [];
  }

  /** A column for each of those fields. */
  async records(): Promise<Map<string, Float64Array>> {
    if (!this.#records) return new Map();
    const records = new RecordColumns(this.#records, this.size);
    let size = 0;
    for await (const chunk of this.#stream()) {
      records.add(chunk.subarray(Math.max(0, this.#start - size)));
      size += chunk.length;
    }
    this.#requireEnd(size, this.#records.size);
    return records.columns;
  }

  #requireEnd(size: number, itemSize: number): void {
    const end = this.#start + this.size * itemSize;
    if (size < end) throw cutOff(this.#label, `it ends at byte ${size} of ${end}`);
    if (size > end) throw corrupt(this.#label, `more follows the array's end at byte ${end}`);
  }

  /** All the numbers, in the order in which they are stored. */
  async numbers(): Promise<Float64Array> {
    const list = new NumberList(this.size);
    await this.#visit(0, this.size, 1, (value) => list.push(value));
    return list.values;
  }

  /** A vector as one column, and a matrix as the lines along its longer side. */
  columns(name: string): Column[] {
    const [rows = 1, across = 1] = this.shape;
    if (this.shape.length > 2 || Math.min(rows, across) > MOST_COLUMNS) {
      const problem = `${this.#label} has the shape (${this.shape.join(", ")}).`;
      throw invalidFile(problem, "Save one series, or a table of a few.");
    }
    const isWide = across > rows && rows > 0;
    const [length, count] = isWide ? [across, rows] : [rows, across];
    const [along, between] = isWide === this.#byColumn ? [count, 1] : [1, length];
    return Array.from({ length: count }, (_, index) => ({
      name: count === 1 ? name : "",
      length,
      visit: (first, wanted, visit) =>
        this.#visit(index * between + first * along, wanted, along, visit),
    }));
  }

  async #visit(
    first: number,
    count: number,
    stride: number,
    visit: (value: number) => void,
  ): Promise<void> {
    const type = this.#type.slice(1);
    if (!this.isNumeric || !isNumberType(type)) {
      const problem = `${this.#label} holds the type ${quoted(this.#type)}, not real numbers.`;
      throw invalidFile(problem, "Save it as float64.");
    }
    const encoding = { type, littleEndian: this.#type[0] !== ">" };
    const selection = { offset: this.#start + first * sizeOf(type), count, stride };
    this.#requireEnd(await visitNumbers(this.#stream(), encoding, selection, visit), sizeOf(type));
  }

  /** The string that it holds, or "" if it holds something else. */
  async text(): Promise<string> {
    const kind = /^([<>|])([US])\d{1,4}$/.exec(this.#type);
    if (!kind || this.size !== 1) return "";
    const bytes = (await headOf(this.#stream(), 2 ** 16)).subarray(this.#start, 2 ** 16);
    if (kind[2] === "S") return new TextDecoder().decode(bytes).replaceAll("\0", "");
    const letter = (_: unknown, index: number): string =>
      String.fromCodePoint(Math.min(viewOf(bytes).getUint32(4 * index, kind[1] === "<"), 0x10ffff));
    return Array.from({ length: bytes.length >> 2 }, letter)
      .join("")
      .replaceAll("\0", "");
  }
}

/** The arrays of an archive by name, each opened when it is asked for. */
export async function openNpz(input: Input): Promise<Map<string, () => Promise<NpyArray>>> {
  const arrays = new Map<string, () => Promise<NpyArray>>();
  for (const { name, stream } of membersOf(await input.seekable(), input.label)) {
    if (!name.endsWith(".npy")) continue;
    const key = name.slice(0, -4);
    arrays.set(key, () => NpyArray.open(stream, `${quoted(key)} in ${input.label}`));
  }
  if (arrays.size > 0) return arrays;
  const problem = `${input.label} is a zip archive with no NumPy arrays in it.`;
  throw invalidFile(problem, "Unpack it; if it is a spreadsheet, save it as CSV.");
}

/** The columns of a .npy file, or of every numeric array of more than one number in an archive. */
export async function numpyColumns(input: Input): Promise<Column[]> {
  if (input.container === "npy")
    return (await NpyArray.open(input.stream, input.label)).columns("");
  const columns: Column[] = [];
  for (const [key, open] of [...(await openNpz(input))].slice(0, MOST_COLUMNS)) {
    const array = await open();
    if (array.isNumeric && array.size > 1) columns.push(...array.columns(key));
  }
  return columns;
}

function encodeNpy(value: Float64Array | number | string): Uint8Array<ArrayBuffer> {
  let body: Float64Array | Uint32Array;
  if (typeof value === "string")
    body = Uint32Array.from(value || "\0", (c) => c.codePointAt(0) ?? 0);
  else body = typeof value === "number" ? Float64Array.of(value) : value;
  const type = typeof value === "string" ? `<U${body.length}` : "<f8";
  const shape = value instanceof Float64Array ? `(${value.length},)` : "()";
  const fields = `{'descr': '${type}', 'fortran_order': False, 'shape': ${shape}, }`;
  const header = `${fields.padEnd(117)}\n`;
  const start = `${MAGIC}\x01\x00${String.fromCharCode(header.length)}\x00${header}`;
  return concatenate([
    Uint8Array.from(start, (letter) => letter.charCodeAt(0)),
    new Uint8Array(body.buffer, body.byteOffset, body.byteLength),
  ]);
}

/** An archive as numpy.savez writes it. The same values always give the same bytes. */
export function encodeNpz(
  arrays: Readonly<Record<string, Float64Array | number | string>>,
): Uint8Array<ArrayBuffer> {
  const members = Object.entries(arrays).map(([key, value]) => [`${key}.npy`, encodeNpy(value)]);
  const options = { level: 0, mtime: new Date(1980, 0, 2) } as const;
  return zipSync(Object.fromEntries(members), options) as Uint8Array<ArrayBuffer>;
}
