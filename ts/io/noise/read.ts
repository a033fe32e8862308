import { invalidFile } from "../faults.js";
import { openNpz } from "../npy.js";
import { type Source, withInput } from "../source.js";

export interface NoiseFileOptions {
  readonly kind?: "psd" | "asd" | undefined;
  readonly column?: number | string | undefined;
}

export function readNoise(source: Source, { kind, column }: NoiseFileOptions) {
  return withInput(source, {}, async (input) => {
    const arrays = input.container === "npz" ? await openNpz(input) : undefined;
    const [frequencies, values] = [arrays?.get("frequencies"), arrays?.get("values")];
    if (!frequencies || !values || kind === "asd" || column !== undefined) {
      throw invalidFile(`${input.label} is not read as Jim's .npz of a PSD.`, "Give one.");
    }
    return {
      frequencies: await (await frequencies()).numbers(),
      values: await (await values()).numbers(),
      name: await (await arrays?.get("name")?.())?.text(),
    };
  });
}
