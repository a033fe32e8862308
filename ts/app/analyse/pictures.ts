/** What the analysis hands over to be drawn: plain data, which `postMessage` carries. */

import type { DataInit, Params, PowerSpectrumInit, QScan, Samples, Span } from "../../index.js";

interface OfDetector {
  /** Its place in the network, which decides its colour. */
  readonly index: number;
  /** The GPS time that the axis counts from. */
  readonly epoch: number;
}

export type Picture =
  | {
      readonly kind: "spectrum";
      readonly spectra: readonly PowerSpectrumInit[];
      readonly fMin: number;
      readonly fMax: number;
    }
  | ({
      readonly kind: "scan";
      readonly scan: QScan;
      readonly removed: readonly Span[];
    } & OfDetector)
  | ({
      readonly kind: "strain";
      readonly strain: DataInit;
      readonly template: DataInit | undefined;
      readonly band: { readonly lower: DataInit; readonly upper: DataInit } | undefined;
    } & OfDetector)
  | {
      readonly kind: "corner" | "sky";
      readonly samples: Samples;
      readonly truth: Params | undefined;
    };
