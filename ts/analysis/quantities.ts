/** The quantities that results show, with their units. */

export interface Quantity {
  readonly words: string;
  readonly unit: string;
  /** As many as are printed. */
  readonly decimals: number;
}

export const quantities: Readonly<Record<string, Quantity>> = {
  M_c: { words: "chirp mass", unit: "M_sun", decimals: 3 },
  q: { words: "mass ratio", unit: "", decimals: 2 },
  m_1: { words: "mass 1", unit: "M_sun", decimals: 2 },
  m_2: { words: "mass 2", unit: "M_sun", decimals: 2 },
  M_c_source: { words: "chirp mass, source frame", unit: "M_sun", decimals: 3 },
  m_1_source: { words: "mass 1, source frame", unit: "M_sun", decimals: 2 },
  m_2_source: { words: "mass 2, source frame", unit: "M_sun", decimals: 2 },
  chi_eff: { words: "effective spin", unit: "", decimals: 2 },
  lambda_tilde: { words: "tidal deformability", unit: "", decimals: 0 },
  d_L: { words: "distance", unit: "Mpc", decimals: 0 },
  redshift: { words: "redshift", unit: "", decimals: 3 },
  iota: { words: "inclination", unit: "rad", decimals: 2 },
  ra: { words: "right ascension", unit: "rad", decimals: 2 },
  dec: { words: "declination", unit: "rad", decimals: 2 },
  t_c: { words: "merger, after the trigger", unit: "s", decimals: 4 },
};
