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
