/** A posterior as the writers take it. */

import type { Samples } from "../../posterior/samples.js";
import type { Priors } from "../../priors/priors.js";
import type { Params } from "../../types.js";

/** What `samplePosterior` or `readPosterior` gives will do. JSON keeps any further keys. */
export interface StoredPosterior {
  readonly samples: Samples;
  /** What `t_c` counts from. bilby needs it for `geocent_time`. */
  readonly triggerTime?: number | undefined;
  readonly lnBayesFactor?: number | undefined;
  readonly lnBayesFactorError?: number | undefined;
  readonly prior?: Priors | undefined;
  /** The true parameters of an injection. */
  readonly simulated?: Params | false | undefined;
  /** What was analysed, as a result of `sample` records it. bilby's format keeps it where bilby looks. */
  readonly analysis?:
    | {
        readonly model?: string;
        readonly detectors?: readonly string[];
        readonly triggerTime?: number;
        readonly startTime?: number;
        readonly duration?: number;
        readonly samplingFrequency?: number;
        readonly fRef?: number;
        readonly fMin?: number;
        readonly fMax?: Readonly<Record<string, number>>;
      }
    | undefined;
}
