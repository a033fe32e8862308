/** Strain in NumPy's files. */

import { invalidFile, quoted } from "../faults.js";
import { type NpyArray, openNpz } from "../npy.js";
import type { Input } from "../source.js";
import type { StrainFile } from "./channel.js";

/** Jim's archive: `td`, `dt`, `start_time` and `name`. */
export async function npzStrain(input: Input): Promise<StrainFile> {
  const arrays = await openNpz(input);
  const td = await arrays.get("td")?.();
  if (!td) return { format: "NumPy .npz", channels: [] };
  const misshapen = (key: string, { shape }: NpyArray, expected: string): Error =>
    invalidFile(
      `${quoted(key)} in ${input.label} has the shape (${shape.join(", ")}).`,
      `Save it as ${expected}.`,
    );
  if (td.shape.length !== 1) throw misshapen("td", td, "one row of samples");
  const scalar = async (key: string): Promise<number | undefined> => {
    const array = await arrays.get(key)?.();
    if (array && array.size !== 1) throw misshapen(key, array, "one number");
    return (await array?.numbers())?.[0];
  };
  const channel = {
    channel: "td",
    detector: (await (await arrays.get("name")?.())?.text()) ?? "",
    startTime: await scalar("start_time"),
    deltaT: await scalar("dt"),
    length: td.size,
    read: (first: number, count: number) => td.numbers(first, count),
  };
  return { format: "Jim .npz", channels: [channel] };
}
