/** The quantities that results show, with their units. */

export interface Quantity {
  readonly words: string;
  /** For an axis. What follows an underscore is a subscript. */
  readonly symbol: string;
  readonly unit: string;
  /** As many as are printed. */
  readonly decimals: number;
}

export const QUANTITIES: ReadonlyMap<string, Quantity> = /* @__PURE__ */ new Map(
  (
    [
      ["M_c", "chirp mass", "ℳ", "M_sun", 3],
      ["q", "mass ratio", "q", "", 2],
      ["m_1", "mass 1", "m_1", "M_sun", 2],
      ["m_2", "mass 2", "m_2", "M_sun", 2],
      ["M_c_source", "chirp mass, source frame", "ℳ_source", "M_sun", 3],
      ["m_1_source", "mass 1, source frame", "m_1, source", "M_sun", 2],
      ["m_2_source", "mass 2, source frame", "m_2, source", "M_sun", 2],
      ["chi_eff", "effective spin", "χ_eff", "", 2],
      ["chi_p", "precessing spin", "χ_p", "", 2],
      ["a_1", "size of spin 1", "a_1", "", 2],
      ["a_2", "size of spin 2", "a_2", "", 2],
      ["lambda_tilde", "tidal deformability", "Λ̃", "", 0],
      ["d_L", "distance", "d_L", "Mpc", 0],
      ["redshift", "redshift", "z", "", 3],
      ["iota", "inclination", "ι", "rad", 2],
      ["theta_jn", "inclination of J", "θ_JN", "rad", 2],
      ["ra", "right ascension", "α", "rad", 2],
      ["dec", "declination", "δ", "rad", 2],
      ["t_c", "merger, after the trigger", "t_c", "s", 4],
    ] as const
  ).map(([name, words, symbol, unit, decimals]) => [name, { words, symbol, unit, decimals }]),
);

/** Where there are fonts for it. */
export const typesetUnit = (text: string): string => text.replace("M_sun", "M☉");
