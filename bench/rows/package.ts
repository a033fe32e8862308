/** What it costs to start using the package. */

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { brotliCompressSync, gzipSync } from "node:zlib";
import { build } from "rolldown";
import { median, ROOT, type Row } from "../measure.js";
import { BLACK_HOLES } from "./waveforms.js";

const FIRST_WAVEFORM = `const start = performance.now();
const { IMRPhenomD, init } = await import("chirpwave");
await init();
const frequencies = Float64Array.from({ length: 1969 }, (_, bin) => 20 + bin / 4);
new IMRPhenomD().evaluate(frequencies, ${JSON.stringify(BLACK_HOLES.source)});
console.log((performance.now() - start) / 1e3);`;

const kilobytes = (content: string | Uint8Array): number =>
  Math.round(gzipSync(content, { level: 9 }).length / 1e3);

export const packageRows: readonly Row[] = [
  {
    name: "package: from import to the first waveform, in a new process",
    measure() {
      const args = ["--input-type=module", "--eval", FIRST_WAVEFORM];
      const once = (): number => Number(execFileSync(process.execPath, args, { cwd: ROOT }));
      return { seconds: median(Array.from({ length: 21 }, once)) };
    },
  },
  {
    name: "package: what a bundled page loads for a waveform, gzipped",
    async measure() {
      const input = `${ROOT}test/package/consumer/waveform.js`;
      const { output } = await build({
        input,
        platform: "browser",
        write: false,
        output: { minify: true },
      });
      const script = kilobytes(output[0].code);
      const module = readFileSync(`${ROOT}dist/browser/chirpwave_bg.wasm`);
      const wasm = kilobytes(module);
      const brotli = brotliCompressSync(module).length + brotliCompressSync(output[0].code).length;
      return {
        note: `${script + wasm} kB: ${wasm} of wasm and ${script} of JavaScript; ${Math.round(brotli / 1e3)} kB by Brotli`,
      };
    },
  },
];
