import { probe } from "./probe.js";

// A page learns of a worker's death only by this event.
globalThis.result = probe((worker) => worker.endpoint.dispatchEvent(new ErrorEvent("error")));
