import { record } from "../arguments.js";
import { namesWithRole, spellingsOf } from "../parameters/vocabulary.js";
import type { Columns } from "../types.js";
import { chiEff, convertMasses, convertTides } from "./binary.js";
import { type Converted, columnOf } from "./columns.js";
import { redshiftFromDistance } from "./cosmology.js";
import { deriveSpins } from "./spins.js";

/**
 * The parameters with all that follows from them: every spelling of the masses and the tides,
 * `chi_eff`, and from `d_L` the `redshift` and the masses in the source's frame, such as `m_1_source`.
 * Precessing spins give `chi_p`. Their sizes and tilts give `s1_z` and `s2_z`, and their six components
 * give `a_1`, `a_2`, `tilt_1`, `tilt_2` and `phi_12`.
 */
export function deriveParameters<T extends Columns>(params: T): Converted<T, string> {
  const has = (...names: string[]): boolean =>
    names.every((name) => record("params", params)[name] !== undefined);
  const spells = (role: "mass" | "tide"): boolean => spellingsOf(role).some((pair) => has(...pair));
  const masses = spells("mass") ? convertMasses<Columns>(params) : undefined;
  const tides = masses && spells("tide") && convertTides<Columns>(params);
  const spins = deriveSpins(params, masses?.q);
  const hasSpins = masses && ("s1_z" in spins || has(...namesWithRole("alignedSpin")));
  const spin = hasSpins && { chi_eff: chiEff<Columns>({ ...spins, ...params }) };
  const redshift = params.d_L === undefined ? undefined : redshiftFromDistance(params.d_L);
  const inSource = (["M_c", "m_1", "m_2"] as const).flatMap((name) => {
    if (!masses || redshift === undefined) return [];
    const [mass, stretch] = [columnOf(name, masses[name]), columnOf("redshift", redshift)];
    const length = mass.length === 1 ? stretch.length : mass.length;
    const values = Float64Array.from(
      { length },
      (_, row) =>
        (mass[row % mass.length] as number) / (1 + (stretch[row % stretch.length] as number)),
    );
    return [
      [
        `${name}_source`,
        typeof masses[name] === "number" && typeof redshift === "number" ? values[0] : values,
      ],
    ];
  });
  return {
    ...masses,
    ...tides,
    ...spins,
    ...spin,
    ...(redshift !== undefined && { redshift }),
    ...Object.fromEntries(inSource),
    ...params,
  };
}
