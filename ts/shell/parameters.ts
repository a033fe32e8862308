/** The names of parameters, as the commands and the campaigns need them. */

import { type KnownParameter, knownParameters } from "../index.js";

export const namesWhere = (test: (parameter: KnownParameter) => boolean): string[] =>
  knownParameters.filter(test).map(({ name }) => name);

/** The masses that a redshift scales, which leaves out their ratios. */
export const SCALED_MASSES = namesWhere(({ unit }) => unit === "solar masses");
