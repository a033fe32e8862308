/** The two cyclic redundancy checks that files here carry. Both use the polynomial of IEEE 802.3. */

const tableOf = (step: (remainder: number) => number, shift: number): Int32Array =>
  Int32Array.from({ length: 256 }, (_, byte) => {
    let remainder = byte << shift;
    for (let bit = 0; bit < 8; bit++) remainder = step(remainder);
    return remainder;
  });

const ZIP_TABLE = /* @__PURE__ */ tableOf((r) => (r >>> 1) ^ (r & 1 ? 0xedb88320 : 0), 0);

/** Zip's CRC-32 of `bytes`, going on from that of the bytes before them. */
export function zipCrc(bytes: Uint8Array, before = 0): number {
  let crc = ~before;
  for (let index = 0; index < bytes.length; index++) {
    crc = (crc >>> 8) ^ (ZIP_TABLE[(crc ^ (bytes[index] as number)) & 255] as number);
  }
  return ~crc >>> 0;
}

const POSIX_TABLE = /* @__PURE__ */ tableOf((r) => (r << 1) ^ (r < 0 ? 0x04c11db7 : 0), 24);

/** What POSIX's `cksum` gives for these bytes: their count goes into it too. */
export function posixCrc(chunks: Iterable<Uint8Array>): number {
  const step = (crc: number, byte: number): number =>
    (crc << 8) ^ (POSIX_TABLE[(crc >>> 24) ^ byte] as number);
  const over = (bytes: Uint8Array, before: number): number => {
    let crc = before;
    for (let index = 0; index < bytes.length; index++) crc = step(crc, bytes[index] as number);
    return crc;
  };
  let [crc, count] = [0, 0];
  for (const chunk of chunks) {
    crc = over(chunk, crc);
    count += chunk.length;
  }
  for (; count > 0; count = Math.floor(count / 256)) crc = step(crc, count & 255);
  return ~crc >>> 0;
}
