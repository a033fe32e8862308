/** Where the detectors are: the values that LALSuite 8.0.2 reports, after LIGO-T980044 and T1400308. */

/** WGS-84. Angles are in radians, and azimuths run from north towards east. */
export interface Geometry {
  readonly latitude: number;
  readonly longitude: number;
  /** In metres. */
  readonly elevation: number;
  readonly xArmAzimuth: number;
  readonly yArmAzimuth: number;
  /** Above the horizontal. */
  readonly xArmTilt: number;
  readonly yArmTilt: number;
}

function site(
  [latitude, longitude, elevation]: [number, number, number],
  [xArmAzimuth, yArmAzimuth]: [number, number],
  [xArmTilt, yArmTilt]: [number, number],
): Geometry {
  return { latitude, longitude, elevation, xArmAzimuth, yArmAzimuth, xArmTilt, yArmTilt };
}

const HANFORD = site(
  [0.81079526383, -2.08405676917, 142.554],
  [5.654877186, 4.084080696],
  [-6.195e-4, 1.25e-5],
);

export const SITES = {
  H1: HANFORD,
  L1: site(
    [0.53342313506, -1.58430937078, -6.574],
    [4.403177738, 2.832381487],
    [-3.121e-4, -6.107e-4],
  ),
  V1: site([0.76151183984, 0.18333805213, 51.884], [0.339162856, 5.051551819], [0, 0]),
  K1: site([0.6355068497, 2.396441015, 414.181], [1.054113, -0.5166798], [0.0031414, -0.003627]),
  G1: site([0.91184982752, 0.17116780435, 114.425], [1.193601012, 5.830392838], [0, 0]),
  /** Cosmic Explorer has no site yet. As in Jim and bilby, it stands at Hanford. */
  CE: HANFORD,
  ET1: site([0.76151183984, 0.18333805213, 51.884], [0.339162856, 5.57515049], [0, 0]),
  ET2: site(
    [0.7629930799, 0.1840585887, 59.735],
    [4.528450966, 3.481253147],
    [-7.836216e-4, -1.5702446e-3],
  ),
  ET3: site(
    [0.76270463257, 0.1819299673, 59.727],
    [2.432585716, 1.385387659],
    [-1.568521e-3, -7.818981e-4],
  ),
} as const;

export type DetectorName = keyof typeof SITES;
