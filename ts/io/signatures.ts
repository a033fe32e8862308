/** Formats that we do not read, by their first bytes, so that they are not taken for damaged text. */

import { hasText } from "./source.js";
import { decodeText } from "./text/decode.js";

/** What the file is, the offset of its mark, and the mark. */
const SIGNATURES: readonly (readonly [string, number, string])[] = [
  ["a FITS file, as sky maps are", 0, "SIMPLE  ="],
  ["a PDF document", 0, "%PDF-"],
  ["a PNG image", 0, "\x89PNG"],
  ["a JPEG image", 0, "\xff\xd8\xff"],
  ["a WAV file of sound", 8, "WAVE"],
  ["a tar archive", 257, "ustar"],
  ["an archive packed by bzip2", 4, "1AY&SY"],
  ["an archive packed by xz", 0, "\xfd7zXZ"],
  ["an archive packed by zstd", 0, "\x28\xb5\x2f\xfd"],
  ["a Parquet table", 0, "PAR1"],
  ["an Arrow or Feather table", 0, "ARROW1"],
  ["an SQLite database", 0, "SQLite format 3"],
  ["a MATLAB file", 0, "MATLAB 5.0"],
  ["a spreadsheet that was not saved as CSV", 0, "\xd0\xcf\x11\xe0"],
  ["a pointer to a file that Git LFS has not fetched", 0, "version https://git-lfs"],
  ...[2, 3, 4, 5].map(
    (protocol) => ["a pickle of Python's", 0, `\x80${String.fromCharCode(protocol)}`] as const,
  ),
];

/** In words, or undefined if the start of the file is that of plain text. */
export function foreignFormatOf(head: Uint8Array): string | undefined {
  const known = SIGNATURES.find(([, offset, mark]) => hasText(head, offset, mark));
  if (known) return known[0];
  const text = decodeText(head.subarray(0, 512));
  if (/<LIGO_LW|DOCTYPE LIGO_LW/.test(text)) return "a LIGO_LW document of XML";
  if (/^\s*<(!doctype|html|\?xml|svg)/i.test(text)) return "a web page or XML";
  const start = text.split("\n", 3).join("");
  return /[^\P{Cc}\t\v\f\r\cZ\u0080-\u009f]/u.test(start)
    ? "a binary file of an unknown format"
    : undefined;
}
