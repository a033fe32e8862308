/** The members of a zip archive (PKWARE's APPNOTE 6.3), each as a stream with its CRC verified. */

import type { Bytes } from "../runtime/files.js";
import { zipCrc } from "./checksums.js";
import { corrupt, cutOff, invalidFile, quoted, tooLarge } from "./faults.js";
import { MOST_BYTES } from "./limits.js";
import { viewOf } from "./numbers.js";
import { chunksOf, unpacked } from "./source.js";

export interface Member {
  readonly name: string;
  readonly size: number;
  stream(): AsyncIterable<Uint8Array>;
}

interface Entry {
  name: string;
  method: number;
  crc: number;
  /** The unpacked size, the packed size and the offset, in the order of the zip64 extension. */
  extent: [number, number, number];
}

/** The signatures of the records. */
const LOCAL = 0x04034b50;
const CENTRAL = 0x02014b50;
const END = 0x06054b50;
const ZIP64_END = 0x06064b50;
const ZIP64_LOCATOR = 0x07064b50;
const ZIP64_LOCATOR_SIZE = 20;
/** The codes of the compression methods. */
const STORED = 0;
const DEFLATED = 8;

function recordAt(bytes: Bytes, at: number, size: number, mark: number, label: string): DataView {
  const view = viewOf(bytes.read(at, size));
  if (view.byteLength === size && view.getUint32(0, true) === mark) return view;
  throw corrupt(label, `the zip record at byte ${at} is damaged`);
}

function directoryOf(bytes: Bytes, label: string): { offset: number; count: number } {
  const start = Math.max(0, bytes.size - 65557);
  const tail = viewOf(bytes.read(start, 65557));
  for (let at = tail.byteLength - 22; at >= 0; at--) {
    if (tail.getUint32(at, true) !== END) continue;
    // A zip64 archive may fill the old record with ones, and keeps the true values in another.
    const locator = viewOf(
      bytes.read(Math.max(0, start + at - ZIP64_LOCATOR_SIZE), ZIP64_LOCATOR_SIZE),
    );
    if (locator.getUint32(0, true) === ZIP64_LOCATOR) {
      const end = recordAt(
        bytes,
        Math.min(bytes.size, Number(locator.getBigUint64(8, true))),
        56,
        ZIP64_END,
        label,
      );
      return {
        count: Number(end.getBigUint64(32, true)),
        offset: Math.min(bytes.size, Number(end.getBigUint64(48, true))),
      };
    }
    return { count: tail.getUint16(at + 10, true), offset: tail.getUint32(at + 16, true) };
  }
  throw cutOff(label, `it ends at byte ${bytes.size}, before its zip directory`);
}

/** Replaces each field that is all ones by its value in the zip64 extension. */
function widen(extent: Entry["extent"], extra: DataView): void {
  for (let at = 0; at + 4 <= extra.byteLength; at += 4 + extra.getUint16(at + 2, true)) {
    if (extra.getUint16(at, true) !== 1) continue;
    for (let field = 0, next = at + 4; field < 3 && next + 8 <= extra.byteLength; field++) {
      if (extent[field] !== 0xffffffff) continue;
      extent[field] = Number(extra.getBigUint64(next, true));
      next += 8;
    }
  }
}

async function* contentOf(bytes: Bytes, entry: Entry, label: string): AsyncGenerator<Uint8Array> {
  const [size, packedSize, offset] = entry.extent;
  const name = quoted(entry.name);
  if (size > MOST_BYTES) throw tooLarge(`${name} in ${label}, unpacked,`);
  if (entry.method !== STORED && entry.method !== DEFLATED) {
    const problem = `${label} packs ${name} by zip method ${entry.method}, which NumPy does not use.`;
    throw invalidFile(problem, "Save it with numpy.savez or numpy.savez_compressed.");
  }
  const local = recordAt(bytes, offset, 30, LOCAL, label);
  const start = offset + 30 + local.getUint16(26, true) + local.getUint16(28, true);
  const range = [start, Math.min(start + packedSize, bytes.size)] as const;
  const isStored = entry.method === STORED;
  const chunks = isStored
    ? chunksOf(bytes, ...range)
    : unpacked(bytes, range, "deflate-raw", label);
  let [crc, seen] = [0, 0];
  for await (const chunk of chunks) {
    seen += chunk.length;
    if (seen > size) break;
    crc = zipCrc(chunk, crc);
    yield chunk;
  }
  if (seen !== size || crc !== entry.crc) {
    throw corrupt(label, `${name}, at bytes ${range[0]} to ${range[1]}, fails its checksum`);
  }
}

export function membersOf(bytes: Bytes, label: string): Member[] {
  let { offset, count } = directoryOf(bytes, label);
  const members: Member[] = [];
  while (members.length < count) {
    const record = recordAt(bytes, offset, 46, CENTRAL, label);
    const short = (at: number) => record.getUint16(at, true);
    const long = (at: number) => record.getUint32(at, true);
    const name = new TextDecoder().decode(bytes.read(offset + 46, short(28)));
    const extent: Entry["extent"] = [long(24), long(20), long(42)];
    widen(extent, viewOf(bytes.read(offset + 46 + short(28), short(30))));
    const entry = { name, method: short(10), crc: long(16), extent };
    members.push({ name, size: extent[0], stream: () => contentOf(bytes, entry, label) });
    offset += 46 + short(28) + short(30) + short(32);
  }
  return members;
}
