/** An image of 256 colours as a PNG in a data URL (PNG specification, third edition). */

import { zlibSync } from "fflate";
import { zipCrc } from "../io/checksums.js";
import { concatenate } from "../runtime/files.js";

const SIGNATURE = Uint8Array.of(137, 80, 78, 71, 13, 10, 26, 10);
/** Eight bits an index into a palette; deflate; no interlacing. */
const INDEXED = Uint8Array.of(8, 3, 0, 0, 0);

const bigEndian = (value: number): Uint8Array =>
  Uint8Array.of(value >>> 24, value >>> 16, value >>> 8, value);

function chunk(type: string, content: Uint8Array): Uint8Array {
  const body = concatenate([new TextEncoder().encode(type), content]);
  return concatenate([bigEndian(content.length), body, bigEndian(zipCrc(body))]);
}

export const base64 = (bytes: Uint8Array): string =>
  btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));

/** `palette` is red, green and blue in turn; `indexAt` counts rows from the top. */
export function pngUrl(
  [width, height]: readonly [number, number],
  palette: Uint8Array,
  indexAt: (row: number, column: number) => number,
): string {
  // Each row starts with a zero, which says that it is not filtered.
  const pixels = new Uint8Array(height * (width + 1));
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      pixels[row * (width + 1) + 1 + column] = indexAt(row, column);
    }
  }
  const bytes = concatenate([
    SIGNATURE,
    chunk("IHDR", concatenate([bigEndian(width), bigEndian(height), INDEXED])),
    chunk("PLTE", palette),
    chunk("IDAT", zlibSync(pixels)),
    chunk("IEND", new Uint8Array()),
  ]);
  return `data:image/png;base64,${base64(bytes)}`;
}
