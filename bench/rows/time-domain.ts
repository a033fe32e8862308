import { IMRPhenomTHM } from "chirpwave";
import * as pn from "chirpwave/pn";
import { type Measurement, type Row, timed, wobble } from "../measure.js";
import { besidePeers } from "../peers.js";
import { watched } from "./memory.js";

const VIEW = { s1_z: 0.3, s2_z: -0.2, d_L: 440, phase_c: 0.3, iota: 1 };
export const GROUND = {
  source: { m_1: 40, m_2: 20, ...VIEW },
  grid: { fMin: 20, deltaT: 1 / 4096 },
};
export const LISA = { source: { m_1: 2e6, m_2: 1e6, ...VIEW }, grid: { fMin: 5e-5, deltaT: 15 } };
/** riroriro does not install from PyPI, so it is not run here. */
const RIRORIRO = { "riroriro (measured once, not in this run)": 53 };

export async function thmCost(workload: typeof GROUND): Promise<Measurement & { samples: number }> {
  const { source, grid } = workload;
  const model = new IMRPhenomTHM({ fRef: grid.fMin });
  const { ours, peers } = await besidePeers(["phenomt", JSON.stringify(workload)], (count) =>
    model.polarizations({ ...source, m_1: source.m_1 * wobble(count) }, grid),
  );
  const [seconds, samples] = [ours[0], model.times(source, grid).length];
  return { seconds, peers, samples, note: `${((1e9 * seconds) / samples).toFixed(0)} ns a sample` };
}

function thmRow(name: string, workload: typeof GROUND): Row {
  return { name: `IMRPhenomTHM, all modes: ${name}`, measure: () => thmCost(workload) };
}

/** Every step from masses to amplitude, with all results kept. */
function inspiral(steps: typeof pn, mass: number, options: pn.StepOptions): unknown[] {
  const { M, eta } = steps.getMAndEta({ m_1: mass, m_2: mass });
  const [start, end] = [steps.startx(M, 10, options), steps.endx(eta, mass < 3 ? "NS" : "BH")];
  const { x, xtimes, dt } = steps.pnParameterIntegration(start, end, M, eta, options);
  const times = steps.inspiralTimeConversion(xtimes, M, options);
  const { phase, omega, freq } = steps.inspiralPhaseFreqIntegration(x, dt, M, options);
  const { r, rdot } = steps.radiusCalculation(x, M, eta, options);
  const { a1, a2 } = steps.a1A2Calculation(r, rdot, omega, 100, M, eta, options);
  const { plus, cross } = steps.inspiralStrainPolarisations(a1, a2, phase);
  const amplitude = steps.inspiralStrainAmplitude(plus, cross);
  return [x, xtimes, dt, times, phase, omega, freq, r, rdot, a1, a2, plus, cross, amplitude];
}

function inspiralRow(name: string, options: pn.StepOptions): Row {
  return {
    name: `post-Newtonian inspiral, 30 + 30 from 10 Hz, ${name}`,
    measure: async () => ({
      seconds: (await timed((count) => inspiral(pn, 30 * wobble(count), options)))[0],
      peers: RIRORIRO,
    }),
  };
}

const PRELUDE = `import { init, IMRPhenomTHM } from "chirpwave";
import * as pn from "chirpwave/pn";
await init();`;

/** The value of an expression in a process of its own, and that one's peak size in MB. */
function fresh(expression: string): { value: number; megabytes: number } {
  const { output, megabytes } = watched([
    "--input-type=module",
    "--eval",
    `${PRELUDE} console.log(${expression});`,
  ]);
  return { value: Number(output), megabytes };
}

function polarizations({ source, grid }: typeof GROUND): string {
  const given = [source, grid].map((value) => JSON.stringify(value));
  return `new IMRPhenomTHM({ fRef: ${grid.fMin} }).polarizations(${given.join(", ")})`;
}

export const timeDomainRows: readonly Row[] = [
  thmRow("40 + 20 from 20 Hz at 4096 Hz", GROUND),
  thmRow("2e6 + 1e6 from 5e-5 Hz at 15 s", LISA),
  {
    name: "IMRPhenomTHM, the first call after init()",
    measure() {
      const call = `-performance.now() + (${polarizations(GROUND)}, performance.now())`;
      return { seconds: fresh(call).value / 1e3 };
    },
  },
  {
    name: "IMRPhenomTHM, memory for the 163 days",
    measure() {
      const { value, megabytes } = fresh(`${polarizations(LISA)}.times.length`);
      const [grown, result] = [megabytes - fresh("0").megabytes, (24 * value) / 1e6];
      return {
        note: `${grown.toFixed(1)} MB more than an idle process, for ${result.toFixed(1)} MB`,
      };
    },
  },
  inspiralRow("with riroriro's steps", { compat: "riroriro" }),
  inspiralRow("with ours", {}),
  {
    name: "post-Newtonian inspiral, memory for 1.4 + 1.4 from 10 Hz",
    measure() {
      const { megabytes } = fresh(`(${inspiral})(pn, 1.4, {}).length`);
      return { note: `${megabytes.toFixed(0)} MB at most, for the whole process` };
    },
  },
];
