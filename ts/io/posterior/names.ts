/** What bilby, PyCBC, LALInference and GWTC-1 call our parameters. */

/** The first is bilby's. Of several in one file, the earliest is taken. */
export const FOREIGN_NAMES: ReadonlyMap<string, readonly [string, ...string[]]> =
  /* @__PURE__ */ new Map([
    ["M_c", ["chirp_mass", "mchirp", "mc"]],
    ["q", ["mass_ratio"]],
    ["eta", ["symmetric_mass_ratio"]],
    ["M", ["total_mass", "mtotal"]],
    ["m_1", ["mass_1", "mass1", "m1", "m1_detector_frame_msun"]],
    ["m_2", ["mass_2", "mass2", "m2", "m2_detector_frame_msun"]],
    ["M_c_source", ["chirp_mass_source", "srcmchirp", "mc_source"]],
    ["m_1_source", ["mass_1_source", "srcmass1", "m1_source"]],
    ["m_2_source", ["mass_2_source", "srcmass2", "m2_source"]],
    ["s1_z", ["chi_1", "spin_1z", "spin1z", "a1z"]],
    ["s2_z", ["chi_2", "spin_2z", "spin2z", "a2z"]],
    ["chi_eff", ["chi_eff"]],
    ["lambda_1", ["lambda_1", "lambda1"]],
    ["lambda_2", ["lambda_2", "lambda2"]],
    ["lambda_tilde", ["lambda_tilde", "lambdat"]],
    ["delta_lambda_tilde", ["delta_lambda_tilde"]],
    ["d_L", ["luminosity_distance", "distance", "dist", "luminosity_distance_mpc"]],
    ["redshift", ["redshift"]],
    ["iota", ["theta_jn", "inclination"]],
    ["phase_c", ["phase", "coa_phase"]],
    ["ra", ["ra", "right_ascension"]],
    ["dec", ["dec", "declination"]],
    ["psi", ["psi", "polarization"]],
    ["t_c", ["geocent_time", "tc"]],
    ["logLikelihood", ["log_likelihood", "loglr"]],
  ]);

export const bilbyName = (name: string): string => FOREIGN_NAMES.get(name)?.[0] ?? name;

/** Capitals and spaces are of no account, except that M is the total mass and m anything else. */
export const plainName = (name: string): string =>
  name.length === 1 && name !== "Q" ? name : name.toLowerCase().replace(/[ -]+/g, "_");

export const isKnownName = (name: string): boolean =>
  [...FOREIGN_NAMES].flat(2).some((known) => plainName(known) === plainName(name));
