import { IMRPhenomD, IMRPhenomD_NRTidalv2, IMRPhenomXAS } from "chirpwave";
import * as tidal from "chirpwave/tidal";
import { expect, it } from "vitest";
import { expectError, expectWithin, relativeError } from "../expectations.js";
import { evenGrid, peers } from "../problems.js";

const { params, frequencies, ...ripple } = peers.tides;
const GRID = evenGrid(0, 3000, 5);
const asHoles = ({ lambda_1, lambda_2, ...rest }) => rest;

it("has ripple's pieces", () => {
  expectWithin(tidal.tidalCoupling(params) / ripple.kappa, 1, 1e-13);
  expectWithin(tidal.mergerFrequency(params) / ripple.merger, 1, 1e-13);
  expectWithin(tidal.amplitudePrefactor(params) / ripple.prefactor, 1, 1e-13);
  expect(relativeError(tidal.tidalAmplitude(frequencies, params), ripple.amplitude)).toBeLessThan(
    1e-12,
  );
  expect(relativeError(tidal.tidalPhase(frequencies, params), ripple.phase)).toBeLessThan(1e-12);
  expect(relativeError(tidal.planckTaper(frequencies, ripple.merger), ripple.taper)).toBeLessThan(
    1e-12,
  );
  expect(
    relativeError(tidal.planckTaperDerivative(frequencies, ripple.merger), ripple.taperDerivative),
  ).toBeLessThan(1e-12);
});

it.each([false, true])("lays tides on IMRPhenomD as the model does, with noTaper %s", (noTaper) => {
  const source = { ...params, s1_z: 0, s2_z: 0, phase_c: 0.4 };
  const laid = tidal.applyTides(
    GRID,
    new IMRPhenomD().amplitudeAndPhase(GRID, asHoles(source)),
    source,
    { noTaper },
  );
  expect(relativeError(laid, new IMRPhenomD_NRTidalv2({ noTaper }).h0(GRID, source))).toBeLessThan(
    1e-9,
  );
});

it("accounts for the model's whole phase above the inspiral, up to the baseline's own line", () => {
  const [source, grid] = [{ ...params, phase_c: 0 }, [1400, 1800, 2200]];
  const [stars, holes] = [
    new IMRPhenomD_NRTidalv2({ noTaper: true }).amplitudeAndPhase(grid, source),
    new IMRPhenomD().amplitudeAndPhase(grid, asHoles(source)),
  ];
  const bend = ([a, b, c]) => a - 2 * b + c;
  const spin = bend(tidal.spinPhaseCorrection(grid, source));
  expect(Math.abs(spin)).toBeGreaterThan(1e-3);
  expectWithin(
    bend(stars.phase),
    bend(holes.phase) - bend(tidal.tidalPhase(grid, source)) - spin,
    1e-9,
  );
});

it("lays them on another baseline, which then ends with the taper", () => {
  const source = { ...params, phase_c: 0 };
  const { re } = tidal.applyTides(
    GRID,
    new IMRPhenomXAS().amplitudeAndPhase(GRID, asHoles(source)),
    source,
  );
  expectWithin(GRID[re.findLastIndex((own) => own !== 0)], 1.2 * ripple.merger, 5);
});

it("switches the quadrupole to a black hole's below 0.5, and checks its input", () => {
  expect(tidal.spinQuadrupole(0.499)).toBe(1);
  expectWithin(tidal.spinQuadrupole(1), Math.exp(0.194), 1e-15);
  expectError(() => tidal.tidalPhase([30], { m_1: 1, m_2: 1 }), "MISSING_PARAMETER", "lambda_1");
  expectError(
    () => tidal.tidalAmplitude([30], { ...params, d_L: undefined }),
    "MISSING_PARAMETER",
    "d_L",
  );
});
