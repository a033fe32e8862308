/** A worker's entry point. It listens before it awaits anything, so no early message is lost. */

import { expose, transfer } from "comlink";
import { platform } from "#platform";
import { ChirpwaveError, messageOf, originOf } from "../errors.js";
import { discard, invoke } from "../pool/methods.js";
import type { Reply, WorkerApi, WorkerRecipe } from "../pool/protocol.js";
import { perInstance } from "../runtime/ownership.js";
import { init } from "../runtime/wasm.js";
import { build } from "./recipes.js";

const recipes = new Map<number, WorkerRecipe>();
/** The built objects. They are built again from their recipes if wasm memory ran out. */
const objects = perInstance(() => new Map<number, object>());
let started: Promise<void> | undefined;

/** The buffers of a result. The worker keeps no reference to them, so they can be transferred. */
function buffersOf(value: unknown): ArrayBuffer[] {
  if (ArrayBuffer.isView(value)) return [value.buffer as ArrayBuffer];
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(buffersOf) : [];
}

async function reply(work: () => unknown): Promise<Reply> {
  try {
    await started;
    const value = work();
    return transfer({ value }, [...new Set(buffersOf(value))]);
  } catch (error) {
    if (error instanceof ChirpwaveError) {
      return {
        code: error.code,
        details: { problem: error.problem, remedy: error.remedy, value: error.value },
        origin: originOf(error),
      };
    }
    return {
      code: "WORKER_FAILED",
      details: {
        problem: `A worker failed: ${messageOf(error)}.`,
        remedy: "Try again with less data at a time.",
      },
    };
  }
}

const api: WorkerApi = {
  start(module) {
    started = init({ wasm: module });
    return reply(() => undefined);
  },

  call(id, recipe, method, args) {
    if (recipe) recipes.set(id, recipe);
    return reply(() => {
      const target = objects().get(id) ?? build(recipes.get(id) as WorkerRecipe);
      objects().set(id, target);
      return invoke(target, method, args);
    });
  },

  forget(id) {
    void reply(() => {
      discard(objects().get(id) ?? {});
      objects().delete(id);
      recipes.delete(id);
    });
  },
};

expose(api, platform.parentEndpoint());
