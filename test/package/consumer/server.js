import { probe } from "./probe.js";

console.log(JSON.stringify(await probe((worker) => worker.terminate())));
