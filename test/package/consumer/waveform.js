import { IMRPhenomD, init } from "chirpwave";

const source = { M_c: 28, q: 0.8, s1_z: 0, s2_z: 0, d_L: 900, phase_c: 0, iota: 0.4 };
globalThis.result = init().then(() => new IMRPhenomD().evaluate([20], source).plus.re[0]);
