import { record } from "../arguments.js";
import type { Columns } from "../types.js";
import { chiEff, convertMasses, convertTides } from "./binary.js";
import { type Converted, columnOf } from "./columns.js";
import { redshiftFromDistance } from "./cosmology.js";

/**
 * The parameters with all that follows from them: every spelling of the masses and the tides,
 * `chi_eff`, and from `d_L` the `redshift` and the masses in the source's frame, such as `m_1_source`.
 */
export function deriveParameters<T extends Columns>(params: T): Converted<T, string> {
  const has = (...names: string[]): boolean =>
    names.every((name) => record("params", params)[name] !== undefined);
  const hasMasses = has("m_1", "m_2") || ((has("M_c") || has("M")) && (has("q") || has("eta")));
  const masses = hasMasses ? convertMasses<Columns>(params) : undefined;
  const tides =
    masses &&
    (has("lambda_1", "lambda_2") || has("lambda_tilde", "delta_lambda_tilde")) &&
    convertTides<Columns>(params);
  const spin = masses && has("s1_z", "s2_z") && { chi_eff: chiEff<Columns>(params) };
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
    ...spin,
    ...(redshift !== undefined && { redshift }),
    ...Object.fromEntries(inSource),
    ...params,
  };
}
