/** The ratio m_2 / m_1 of a file's bodies: from its values, or else from the names of its program. */

import { ambiguousFile, quoted } from "../faults.js";
import { type Check, type Evidence, EXACT, isPositive } from "./evidence.js";
import { finderOf, plainName } from "./names.js";
import { combined, type Estimate, mostPrecise } from "./rounding.js";
import type { MassRatio } from "./table.js";

export const FRAMES = [undefined, "detector", "source"] as const;

/** Each mass as a share of the total, where `ratio` is m_2 / m_1. */
export const SHARES = {
  m_1: (ratio: number): number => 1 / (1 + ratio),
  m_2: (ratio: number): number => ratio / (1 + ratio),
  M: (): number => 1,
  M_c: (ratio: number): number => etaOf(ratio) ** 0.6,
};

export const etaOf = (ratio: number): number => ratio / (1 + ratio) ** 2;

/** The ratio that is at most 1. Rounding may have put eta above a quarter. */
function ratioOfEta(eta: number): number {
  const delta = Math.sqrt(Math.max(0, 1 - 4 * eta));
  return Math.min(1, (4 * eta) / (1 + delta) ** 2);
}

/** arXiv:1402.5156, equation 5, which holds for either order of the bodies. */
function lambdaTilde(ratio: number, lambda1: number, lambda2: number): number {
  const weighted = (1 + 12 * ratio) * lambda1 + (ratio + 12) * ratio ** 4 * lambda2;
  return ((16 / 13) * weighted) / (1 + ratio) ** 5;
}

const PYCBC_NAMES = /^(src(mchirp|mass[12]|mtot)|spin[12]([xyz]|_a|_polar)|coa_phase|delta_tc)$/;
/** Ours, which are also Jim's. */
const OUR_NAMES = /^(M_c|s[12]_z|d_L)$/;
/** PyCBC shares these with programs whose q is at most 1. */
const SHARED_NAMES = /^(mchirp|mass[12])$/;
const OF_ONE_BODY = /^(s[12]_z|a_[12]|lambda_[12]|delta_lambda_tilde)$/;

const inverse = (estimate: Estimate): Estimate => combined([estimate], (value) => 1 / value);

/** The ratios whose direction is beyond doubt. */
function definiteRatios(file: Evidence): Estimate[] {
  return FRAMES.flatMap((frame) => {
    const [first, second] = [file.mass("m_1", frame), file.mass("m_2", frame)];
    return first && second ? [combined([first, second], (m1, m2) => m2 / m1)] : [];
  });
}

/**
 * What the spins and the tides say of a ratio. An effective spin may have been taken at another
 * frequency than the spins, which `slack` allows for.
 */
function checksBesideMasses(file: Evidence, ratio: Estimate, slack: number): Check[] {
  const checkOf = (
    what: string,
    parts: readonly string[],
    formula: (...values: number[]) => number,
    tolerance: Check["tolerance"],
  ): Check[] => {
    const [stated, first, second] = [what, ...parts].map((name) => file.estimate(name));
    if (!stated || !first || !second) return [];
    return [{ what, estimates: [stated, combined([ratio, first, second], formula)], tolerance }];
  };
  const chiEff = (q: number, first: number, second: number): number =>
    (first + q * second) / (1 + q);
  return [
    ...checkOf("chi_eff", ["s1_z", "s2_z"], chiEff, { absolute: slack }),
    ...checkOf("lambda_tilde", ["lambda_1", "lambda_2"], lambdaTilde, { relative: slack }),
  ];
}

/** Whether one body's mass is the share of the total or the chirp mass that a ratio gives it. */
function checksOfShares(file: Evidence, ratio: Estimate): Check[] {
  return FRAMES.flatMap((frame) =>
    (["m_1", "m_2"] as const).flatMap((body) =>
      (["M", "M_c"] as const).flatMap((whole): Check[] => {
        const [stated, other] = [file.mass(body, frame), file.mass(whole, frame)];
        if (!stated || !other) return [];
        const implied = combined(
          [ratio, other],
          (q, mass) => (mass * SHARES[body](q)) / SHARES[whole](q),
        );
        return [{ what: body, estimates: [stated, implied], tolerance: EXACT }];
      }),
    ),
  );
}

const sameRatio = (a: Estimate, b: Estimate): Check => ({
  what: "m_2 / m_1",
  estimates: [a, b],
  tolerance: EXACT,
});

/** The direction of a column of ratios, by the first of the other columns that allow only one. */
function directionByValues(
  file: Evidence,
  column: Estimate,
  known: readonly Estimate[],
): MassRatio | undefined {
  const tests = [
    (ratio: Estimate) => known.map((other) => sameRatio(ratio, other)),
    (ratio: Estimate) => checksOfShares(file, ratio),
    (ratio: Estimate) => checksBesideMasses(file, ratio, 1e-5),
    (ratio: Estimate) => checksBesideMasses(file, ratio, 0.01),
  ];
  for (const checksOf of tests) {
    const [asItIs, inverted] = [column, inverse(column)].map((ratio) =>
      checksOf(ratio).every((check) => file.holds(check)),
    );
    if (asItIs !== inverted) return asItIs ? "m_2/m_1" : "m_1/m_2";
    // Where neither fits, either will do to report the contradiction.
    if (!asItIs && checksOf === tests.at(-1)) return "m_2/m_1";
  }
  return undefined;
}

function directionByNames(file: Evidence, values: Float64Array): MassRatio | undefined {
  const names = [...file.columns.keys()].map((name) => file.origins.get(name) ?? name);
  const has = (pattern: RegExp): boolean => names.some((name) => pattern.test(plainName(name)));
  if (has(PYCBC_NAMES)) return "m_1/m_2";
  if (values.every((q) => q <= 1) || names.some((name) => OUR_NAMES.test(name))) return "m_2/m_1";
  if (has(SHARED_NAMES)) return "m_1/m_2";
  // If no column belongs to one body, q and 1/q describe the same binaries.
  const hasBodies =
    [...file.columns.keys()].some((name) => OF_ONE_BODY.test(name)) ||
    file.masses.some(({ quantity }) => quantity.startsWith("m_"));
  return hasBodies ? undefined : "m_1/m_2";
}

export interface RatioHints {
  /** What the caller says of `q`. */
  readonly given: MassRatio | undefined;
  /** What the file's format says. */
  readonly ofFormat: MassRatio | undefined;
}

/** The columns of ratios, with the direction that their names give them. */
const RATIO_NAMES: readonly (readonly [string, MassRatio | undefined])[] = [
  ["mass_ratio", "m_2/m_1"],
  ["inverted_mass_ratio", "m_1/m_2"],
  ["q", undefined],
];

/** The estimates of m_2 / m_1 from the pairs of masses and from the columns of ratios. */
function directedRatios(file: Evidence, { given, ofFormat }: RatioHints): Estimate[] {
  const ratios = definiteRatios(file);
  const find = finderOf(file.columns);
  for (const [spelling, byName] of RATIO_NAMES) {
    const name = find(spelling) ?? "";
    const values = file.columns.get(name);
    const column = file.estimate(name);
    if (!values || !column || !isPositive(values)) continue;
    const direction =
      (spelling === "inverted_mass_ratio" ? undefined : given) ??
      directionByValues(file, column, ratios) ??
      byName ??
      ofFormat ??
      (ratios.length > 0 ? "m_2/m_1" : directionByNames(file, values));
    if (!direction) {
      throw ambiguousFile(
        `${file.label} has values of ${quoted(name)} above 1, and nothing in it tells whether that is m_1 / m_2 or m_2 / m_1.`,
        'Set massRatio to "m_1/m_2" or "m_2/m_1", or rename the column: inverted_mass_ratio for m_1 / m_2, and mass_ratio for m_2 / m_1.',
      );
    }
    ratios.push(direction === "m_2/m_1" ? column : inverse(column));
  }
  return ratios;
}

/** The ratio that follows where the file has none, and no pair of masses. */
function impliedRatio(file: Evidence, eta: Estimate | undefined): Estimate | undefined {
  const fromMasses = FRAMES.flatMap((frame) => {
    const [total, chirp] = [file.mass("M", frame), file.mass("M_c", frame)];
    const [first, second] = [file.mass("m_1", frame), file.mass("m_2", frame)];
    if (total && first) return [combined([total, first], (M, m1) => M / m1 - 1)];
    if (total && second) return [combined([total, second], (M, m2) => m2 / (M - m2))];
    if (total && chirp)
      return [combined([total, chirp], (M, Mc) => ratioOfEta((Mc / M) ** (5 / 3)))];
    return [];
  });
  if (!eta) return fromMasses[0];
  // By eta alone body 1 is the heavier, unless its mass or its spin shows that it is not.
  const heavierFirst = combined([eta], ratioOfEta);
  const isInverted = directionByValues(file, heavierFirst, fromMasses) === "m_1/m_2";
  return isInverted ? inverse(heavierFirst) : heavierFirst;
}

/** m_2 / m_1 in the file's own order of the bodies, checked against every column that bears on it. */
export function ratioOf(file: Evidence, hints: RatioHints): Estimate | undefined {
  const isEta = file.columns.get("eta")?.every((eta) => eta > 0 && eta < 0.2501);
  const eta = isEta ? file.estimate("eta") : undefined;
  const ratios = directedRatios(file, hints);
  const ratio = mostPrecise(ratios, file.length) ?? impliedRatio(file, eta);
  if (!ratio) return undefined;
  for (const other of ratios) if (other !== ratio) file.require(sameRatio(other, ratio));
  if (eta)
    file.require({ what: "eta", estimates: [eta, combined([ratio], etaOf)], tolerance: EXACT });
  for (const check of checksBesideMasses(file, ratio, 0.01)) file.require(check);
  return ratio;
}
