import { invalidFile } from "../faults.js";
import { withHdf5 } from "../hdf5.js";
import { type Source, withInput } from "../source.js";
import type { Channel, StrainFile } from "./channel.js";
import { hdf5Strain } from "./hdf5.js";
import { npzStrain } from "./numpy.js";

export function readStrain(source: Source, wanted: string | undefined) {
  return withInput(source, {}, async (input) => {
    const read = async ({ channels }: StrainFile) => {
      const matches = channels.filter((c) => wanted === undefined || c.channel === wanted);
      if (matches.length !== 1) {
        const names = channels.map((c) => c.channel).join(", ") || "none";
        throw invalidFile(`The channels of ${input.label} are: ${names}.`, "Choose one channel.");
      }
      const { startTime, deltaT, detector, length, read, flagged } = matches[0] as Channel;
      if (startTime === undefined || deltaT === undefined) {
        throw invalidFile(`${input.label} gives no times.`, "Use a file that does.");
      }
      return { td: await read(0, length), startTime, deltaT, name: detector, flagged };
    };
    if (input.container === "npz") return read(await npzStrain(input));
    if (input.container === "hdf5") return withHdf5(input, (f) => read(hdf5Strain(f, input.label)));
    throw invalidFile(`${input.label} is neither HDF5 nor .npz.`, "Give a strain file.");
  });
}
