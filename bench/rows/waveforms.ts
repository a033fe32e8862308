import { waveformPresets } from "chirpwave";
import { evenGrid, type Row, timed, wobble } from "../measure.js";
import { peerTimes } from "../peers.js";

const VIEW = { s1_z: 0.02, s2_z: -0.01, d_L: 440, phase_c: 0.3, iota: 2 };
export const BLACK_HOLES = { source: { M_c: 28.3, eta: 0.247, ...VIEW }, fMax: 512, duration: 4 };
export const NEUTRON_STARS = {
  source: { M_c: 1.1975, eta: 0.249, lambda_1: 300, lambda_2: 400, ...VIEW },
  fMax: 2048,
  duration: 128,
};

function row(name: keyof typeof waveformPresets, workload: typeof BLACK_HOLES, goal: string): Row {
  const { source, fMax, duration } = workload;
  return {
    name: `${name}, 20 to ${fMax} Hz, ${duration} s`,
    goal,
    measure() {
      const plan = new waveformPresets[name]().plan(evenGrid(20, fMax, 1 / duration));
      const out = plan.evaluate(source);
      const moved = (count: number): typeof source => ({
        ...source,
        M_c: source.M_c * wobble(count),
      });
      const [seconds, fresh] = [
        timed((count) => plan.evaluate(moved(count), out)),
        timed((count) => plan.evaluate(moved(count))),
      ];
      plan.dispose();
      const peers = peerTimes("waveforms", name, JSON.stringify(workload));
      return {
        seconds,
        peers,
        note: `into \`out\`; with new arrays ${(Math.min(...Object.values(peers)) / fresh).toPrecision(3)}x`,
      };
    },
  };
}

export const waveformRows: readonly Row[] = [
  row("IMRPhenomD", BLACK_HOLES, "6x, 10x"),
  row("IMRPhenomXAS", BLACK_HOLES, "6x, 10x"),
  row("IMRPhenomD_NRTidalv2", NEUTRON_STARS, "15x, 25x"),
];
