/** Samples of distributions whose credible regions have closed forms. */

import { truncatedNormal, uniform } from "chirpwave";

export const normals = (count, seed) => truncatedNormal(0, 1, -9, 9).sample(count, { seed });
const uniforms = (count, seed) => uniform(0, 1).sample(count, { seed });

/** Directions at these cosines from an axis, and evenly around it. */
function around([ra, dec], cosines, seed) {
  const turns = uniforms(cosines.length, seed + 1000);
  const sky = { ra: new Float64Array(cosines.length), dec: new Float64Array(cosines.length) };
  cosines.forEach((along, row) => {
    const [across, angle] = [Math.sqrt(1 - along * along), 2 * Math.PI * turns[row]];
    const [east, north] = [across * Math.cos(angle), across * Math.sin(angle)];
    sky.dec[row] = Math.asin(along * Math.sin(dec) + north * Math.cos(dec));
    const turned = ra + Math.atan2(east, along * Math.cos(dec) - north * Math.sin(dec));
    sky.ra[row] = (turned + 2 * Math.PI) % (2 * Math.PI);
  });
  return sky;
}

const SQUARE_DEGREES = (180 / Math.PI) ** 2;
/** One less the cosine within which a von Mises-Fisher distribution has this probability. */
const depth = (kappa, probability) => -Math.log1p(probability * Math.expm1(-2 * kappa)) / kappa;

export function spot(centre, kappa, count, seed) {
  const cosines = uniforms(count, seed).map((own) => 1 - depth(kappa, own));
  const area = (probability) => 2 * Math.PI * depth(kappa, probability) * SQUARE_DEGREES;
  return { samples: around(centre, cosines, seed), area };
}

/** What two detectors give: a cosine that is Gaussian about 0.6. */
export function ring(axis, sigma, count, seed) {
  const cosines = normals(count, seed).map((own) => 0.6 + sigma * own);
  const area = (probability) =>
    4 * Math.PI * sigma * { 0.9: 1.644854, 0.5: 0.67449 }[probability] * SQUARE_DEGREES;
  return { samples: around(axis, cosines, seed), area };
}

/** Two equal spots on opposite sides of the sky. */
export function twoSpots(kappa, count, seed) {
  const [a, b] = [
    spot([1, 0.5], kappa, count / 2, seed),
    spot([1 + Math.PI, -0.5], kappa, count / 2, seed + 500),
  ];
  const both = (name) => Float64Array.of(...a.samples[name], ...b.samples[name]);
  return { samples: { ra: both("ra"), dec: both("dec") }, area: (own) => 2 * a.area(own) };
}
