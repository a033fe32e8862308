/** What a pool and its workers say to each other. Faults travel as data, so that their codes survive. */

import type { ErrorCode, ErrorDetails } from "../errors.js";
import type { Order } from "./recipes.js";

export type Reply =
  { readonly value: unknown } | { readonly code: ErrorCode; readonly details: ErrorDetails };

export interface WorkerApi {
  start(module: WebAssembly.Module): Promise<Reply>;
  /** Calls a method of object `id`, which is first built from `order` if the worker lacks it. */
  call(
    id: number,
    order: Order | undefined,
    method: string,
    args: readonly unknown[],
  ): Promise<Reply>;
  forget(id: number): void;
}
