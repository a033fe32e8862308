import { ModeChoices } from "../waveforms/modes.js";

/** In the order of Rust's tables, whose indices the bindings take. */
export const MODES = new ModeChoices("IMRPhenomTHM", [
  [2, 2],
  [2, 1],
  [3, 3],
  [4, 4],
  [5, 5],
]);
