import * as pn from "chirpwave/pn";

/** Every step of the inspiral, under the names of riroriro.json. */
export function inspiralOf({ m_1, m_2, fLow, mergerType = "BH", distance = 100, last }, options) {
  const { M, eta } = pn.getMAndEta({ m_1, m_2 });
  const [start, end] = [pn.startx(M, fLow, options), last ?? pn.endx(eta, mergerType)];
  const { x, xtimes, dt } = pn.pnParameterIntegration(start, end, M, eta, options);
  const realtimes = pn.inspiralTimeConversion(xtimes, M, options);
  const { phase, omega, freq } = pn.inspiralPhaseFreqIntegration(x, dt, M, options);
  const { r, rdot } = pn.radiusCalculation(x, M, eta, options);
  const { a1, a2 } = pn.a1A2Calculation(r, rdot, omega, distance, M, eta, options);
  const { plus, cross } = pn.inspiralStrainPolarisations(a1, a2, phase);
  const amplitude = pn.inspiralStrainAmplitude(plus, cross);
  const orbit = { x, xtimes, realtimes, times: realtimes, phase, omega, freq, r, rdot };
  return { M, eta, start, end, ...orbit, a1, a2, plus, cross, amplitude };
}

export function mergerOf({ M, eta }, options) {
  const { sfin, wqnm } = pn.quasiNormalModes(eta);
  const { alpha, b, C, kappa } = pn.girsCoefficients(eta, sfin);
  const { fhat, omega } = pn.mergerFreqCalculation(wqnm, b, C, kappa);
  const [fhatdot, times] = [pn.fhatDifferentiation(fhat), pn.mergerTimeConversion(M, options)];
  const phase = pn.mergerPhaseCalculation(omega);
  const amplitude = pn.mergerStrainAmplitude(alpha, omega, fhat, fhatdot);
  return { sfin, wqnm, alpha, b, C, kappa, fhat, omega, fhatdot, times, phase, amplitude };
}
