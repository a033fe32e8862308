/** What the sliders set, and its form in the address. */

export interface Dial {
  readonly words: string;
  readonly unit: string;
  readonly min: number;
  readonly max: number;
  /** The slider's step, if it is not logarithmic. */
  readonly step?: number;
}

export const DIALS = {
  m_1: { words: "Mass 1", unit: "M☉", min: 1, max: 100 },
  m_2: { words: "Mass 2", unit: "M☉", min: 1, max: 100 },
  s1_z: { words: "Spin 1", unit: "", min: -0.99, max: 0.99, step: 0.01 },
  s2_z: { words: "Spin 2", unit: "", min: -0.99, max: 0.99, step: 0.01 },
  lambda_1: { words: "Tidal deformability 1", unit: "", min: 0, max: 3000, step: 10 },
  lambda_2: { words: "Tidal deformability 2", unit: "", min: 0, max: 3000, step: 10 },
  d_L: { words: "Distance", unit: "Mpc", min: 10, max: 10000 },
  iota: { words: "Inclination", unit: "rad", min: 0, max: 3.14, step: 0.01 },
} as const satisfies Record<string, Dial>;

export type DialName = keyof typeof DIALS;
export const DIAL_NAMES = Object.keys(DIALS) as DialName[];
export type Binary = Record<DialName, number>;

/** The first that is chosen is the one that the others are matched with. */
export const MODELS = {
  IMRPhenomTHM: "black holes, higher modes",
  IMRPhenomXAS: "black holes",
  IMRPhenomD: "black holes, the older fit",
  IMRPhenomD_NRTidalv2: "neutron stars, with tides",
  TaylorF2: "inspiral alone, with tides",
} as const;

export type ModelName = keyof typeof MODELS;
export const MODEL_NAMES = Object.keys(MODELS) as ModelName[];

export interface Settings {
  readonly binary: Readonly<Binary>;
  readonly models: readonly ModelName[];
}

const PLAIN = { s1_z: 0, s2_z: 0, lambda_1: 0, lambda_2: 0 };

export const PRESETS = {
  "Black holes": {
    binary: { ...PLAIN, m_1: 39, m_2: 32, d_L: 440, iota: 0.5 },
    models: ["IMRPhenomXAS", "IMRPhenomD", "TaylorF2"],
  },
  Lopsided: {
    binary: { ...PLAIN, m_1: 60, m_2: 10, s1_z: 0.4, d_L: 440, iota: 1.2 },
    models: ["IMRPhenomTHM", "IMRPhenomXAS"],
  },
  "Neutron stars": {
    binary: { ...PLAIN, m_1: 1.5, m_2: 1.3, lambda_1: 300, lambda_2: 700, d_L: 40, iota: 0.5 },
    models: ["IMRPhenomD", "IMRPhenomD_NRTidalv2"],
  },
} as const satisfies Record<string, Settings>;

export const DEFAULTS: Settings = PRESETS["Black holes"];

export function queryOf({ binary, models }: Settings): string {
  return [...DIAL_NAMES.map((name) => `${name}=${binary[name]}`), `models=${models}`].join("&");
}

const quoted = (text: string): string => `“${text.length > 60 ? `${text.slice(0, 60)}…` : text}”`;

/** What cannot be used is named in `faults`, and takes its default. */
export function settingsOf(query: string): { settings: Settings; faults: string[] } {
  const binary = { ...DEFAULTS.binary };
  const faults = [] as string[];
  let { models } = DEFAULTS;
  for (const [key, text] of new URLSearchParams(query)) {
    const name = DIAL_NAMES.find((dial) => dial === key);
    if (name) {
      const { min, max } = DIALS[name];
      const value = text.trim() === "" ? NaN : Number(text);
      if (value >= min && value <= max) binary[name] = value;
      else
        faults.push(`In the address, ${name} is ${quoted(text)}, and not from ${min} to ${max}.`);
    } else if (key === "models") {
      const given = text.split(",").filter(Boolean);
      models = MODEL_NAMES.filter((model) => given.includes(model));
      for (const other of given.filter((name) => !Object.hasOwn(MODELS, name)))
        faults.push(`In the address, ${quoted(other)} is no model.`);
    } else faults.push(`In the address, ${quoted(key)} is no setting.`);
  }
  return { settings: { binary, models }, faults: faults.slice(0, 5) };
}
