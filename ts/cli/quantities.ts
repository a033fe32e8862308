/** The quantities that results show, with their units. */

/** The name in words, the unit, and the decimals that are printed. */
export const QUANTITIES: Readonly<Record<string, readonly [string, string, number]>> = {
  M_c: ["chirp mass", "M_sun", 3],
  q: ["mass ratio", "", 2],
  m_1: ["mass 1", "M_sun", 2],
  m_2: ["mass 2", "M_sun", 2],
  M_c_source: ["chirp mass, source frame", "M_sun", 3],
  m_1_source: ["mass 1, source frame", "M_sun", 2],
  m_2_source: ["mass 2, source frame", "M_sun", 2],
  chi_eff: ["effective spin", "", 2],
  lambda_tilde: ["tidal deformability", "", 0],
  d_L: ["distance", "Mpc", 0],
  redshift: ["redshift", "", 3],
  iota: ["inclination", "rad", 2],
  ra: ["right ascension", "rad", 2],
  dec: ["declination", "rad", 2],
  t_c: ["merger, after the trigger", "s", 4],
};
