import { waveformPresets } from "chirpwave";
import { evenGrid, type Measurement, type Row, wobble } from "../measure.js";
import { besidePeers } from "../peers.js";

const VIEW = { s1_z: 0.02, s2_z: -0.01, d_L: 440, phase_c: 0.3, iota: 2 };
export const BLACK_HOLES = { source: { M_c: 28.3, eta: 0.247, ...VIEW }, fMax: 512, duration: 4 };
export const NEUTRON_STARS = {
  source: { M_c: 1.1975, eta: 0.249, lambda_1: 300, lambda_2: 400, ...VIEW },
  fMax: 2048,
  duration: 128,
};

export type Workload = typeof BLACK_HOLES;

export async function waveformCost(
  name: keyof typeof waveformPresets,
  workload: Workload,
): Promise<Measurement> {
  const { source, fMax, duration } = workload;
  const plan = new waveformPresets[name]().plan(evenGrid(20, fMax, 1 / duration));
  const out = plan.evaluate(source);
  const moved = (count: number): typeof source => ({ ...source, M_c: source.M_c * wobble(count) });
  const { ours, peers } = await besidePeers(
    ["waveforms", name, JSON.stringify(workload)],
    (count) => plan.evaluate(moved(count), out),
    (count) => plan.evaluate(moved(count)),
  );
  plan.dispose();
  const fresh = (Math.min(...Object.values(peers)) / ours[1]).toPrecision(3);
  return { seconds: ours[0], peers, note: `into \`out\`; with new arrays ${fresh}x` };
}

function row(name: keyof typeof waveformPresets, workload: Workload): Row {
  return {
    name: `${name}, 20 to ${workload.fMax} Hz, ${workload.duration} s`,
    measure: () => waveformCost(name, workload),
  };
}

export const waveformRows: readonly Row[] = [
  row("IMRPhenomD", BLACK_HOLES),
  row("IMRPhenomXAS", BLACK_HOLES),
  row("IMRPhenomD_NRTidalv2", NEUTRON_STARS),
];
