import { knownOptions } from "../arguments.js";
import { NetworkLikelihood } from "./likelihood.js";
import { designOf, SHARED_OPTIONS, type TransientLikelihoodOptions } from "./options.js";

/** The likelihood on every frequency of the band, both edges included. */
export class TransientLikelihoodFD extends NetworkLikelihood {
  constructor(options: TransientLikelihoodOptions) {
    knownOptions("TransientLikelihoodFD", options, [
      ...SHARED_OPTIONS,
      "marginalizeTime",
      "tcRange",
    ]);
    super(options.detectors, designOf(options));
  }
}
