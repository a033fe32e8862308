/** Several posteriors in one plot. */

import { invalid, record, text } from "../arguments.js";
import type { Samples } from "../posterior/samples.js";

/** A posterior, and what the legend calls it. Other keys are ignored. */
export interface NamedSamples {
  readonly name?: string | undefined;
  readonly samples: Samples;
}

/** The samples of one posterior, or up to six posteriors. The first is filled and the others outlined. */
export type Posteriors = Samples | readonly NamedSamples[];

export interface Layer {
  readonly name: string;
  readonly samples: Samples;
}

export function layersOf(given: Posteriors): readonly [Layer, ...Layer[]] {
  const list: readonly NamedSamples[] = Array.isArray(given)
    ? given
    : [{ samples: given as Samples }];
  if (list.length < 1 || list.length > 6)
    throw invalid("The number of posteriors", list.length, "1 to 6");
  const layers = Array.from(list, (layer) => ({
    name: text("name", record("A posterior", layer).name ?? ""),
    samples: record("samples", layer.samples),
  }));
  return layers as [Layer, ...Layer[]];
}
