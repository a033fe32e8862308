/** Bytes to text, whichever way an editor or a spreadsheet saved it. */

import { invalid, withinLimit } from "../../arguments.js";
import type { Chunks } from "../../runtime/files.js";
import { viewOf } from "../numbers.js";

/** Engines have a limit on a string, of about twice this. */
const MOST_DECODED = 2 ** 28;

interface Decoder {
  decode(bytes?: Uint8Array, options?: { stream: boolean }): string;
}

/** TextDecoder has no UTF-32, which PowerShell can write. */
function utf32Decoder(littleEndian: boolean): Decoder {
  let held: number[] = [];
  return {
    decode(bytes = new Uint8Array()) {
      const view = viewOf(Uint8Array.from([...held, ...bytes]));
      const letters = Array.from({ length: view.byteLength >> 2 }, (_, index) => {
        const point = view.getUint32(4 * index, littleEndian);
        return point === 0xfeff ? "" : String.fromCodePoint(point > 0x10ffff ? 0xfffd : point);
      });
      held = [...new Uint8Array(view.buffer, 4 * letters.length)];
      return letters.join("");
    },
  };
}

function isUtf8(head: Uint8Array): boolean {
  try {
    new TextDecoder("utf-8", { fatal: true }).decode(head, { stream: true });
    return true;
  } catch {
    return false;
  }
}

function decoderFor(head: Uint8Array): Decoder {
  const startsWith = (...mark: number[]): boolean => mark.every((byte, at) => head[at] === byte);
  if (startsWith(0xff, 0xfe, 0, 0)) return utf32Decoder(true);
  if (startsWith(0, 0, 0xfe, 0xff)) return utf32Decoder(false);
  // Without a mark, UTF-16 shows by the zero half of each ASCII letter.
  const opening = head.subarray(0, 256);
  const hasZerosAt = (parity: number): boolean =>
    opening.filter((byte, at) => byte === 0 && at % 2 === parity).length > opening.length / 4;
  if (startsWith(0xff, 0xfe) || (hasZerosAt(1) && !hasZerosAt(0)))
    return new TextDecoder("utf-16le");
  if (startsWith(0xfe, 0xff) || (hasZerosAt(0) && !hasZerosAt(1)))
    return new TextDecoder("utf-16be");
  return new TextDecoder(startsWith(0xef, 0xbb, 0xbf) || isUtf8(head) ? "utf-8" : "windows-1252");
}

/**
 * The text of a file in UTF-8, UTF-16 or UTF-32, without its byte-order mark. What is none of
 * these is read as Windows-1252.
 */
export function decodeText(bytes: Uint8Array): string {
  if (!ArrayBuffer.isView(bytes)) throw invalid("bytes", bytes, "a Uint8Array");
  withinLimit("The number of bytes", bytes.byteLength, MOST_DECODED, "Decode it in parts.");
  return decoderFor(bytes).decode(bytes);
}

/** The same for a stream, whose encoding is told from `head`. */
export async function* decodeChunks(chunks: Chunks, head: Uint8Array): AsyncGenerator<string> {
  const decoder = decoderFor(head);
  for await (const chunk of chunks) yield decoder.decode(chunk, { stream: true });
  yield decoder.decode();
}
