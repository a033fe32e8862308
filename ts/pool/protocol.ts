/** What a pool and its workers say to each other. Faults travel as data, so that their codes survive. */

import type { ErrorCode, ErrorDetails, Origin } from "../errors.js";

/** An object as plain data, from which a worker builds its own copy. */
export interface WorkerRecipe<Data = unknown> {
  /** A key of the table in ts/workers/recipes.ts. */
  readonly kind: string;
  readonly data: Data;
  /** Whether its methods take a grid first, whose length is then `valuesPerRow`. */
  readonly takesGrid?: boolean;
  /** How many values each row of a batch gives. 1 by default. */
  readonly valuesPerRow?: number;
}

/** What a pool can load. The recipe is undefined if the object holds a user's function. */
export interface Loadable {
  readonly workerRecipe: WorkerRecipe | undefined;
}

/** How one kind of object is built from plain data, on a worker or on the calling thread. */
export interface Builder<Data, Built extends object> {
  readonly kind: string;
  build(data: Data): Built;
}

export type Reply =
  | { readonly value: unknown }
  | { readonly code: ErrorCode; readonly details: ErrorDetails; readonly origin?: Origin };

export interface WorkerApi {
  /** It takes a `WebAssembly.Module`, which the types of Node do not declare. */
  start(module: object): Promise<Reply>;
  /** Calls a method of object `id`, which is first built from `recipe` if the worker lacks it. */
  call(
    id: number,
    recipe: WorkerRecipe | undefined,
    method: string,
    args: readonly unknown[],
  ): Promise<Reply>;
  forget(id: number): void;
}
