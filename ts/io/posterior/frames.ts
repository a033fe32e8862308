/** Which frame each of a file's masses is in, and the redshift between the two frames. */

import { redshiftFromDistance } from "../../conversions/cosmology.js";
import { type Check, type Evidence, EXACT, ifPhysical, type MassColumn } from "./evidence.js";
import type { Frame } from "./names.js";
import { SHARES } from "./ratio.js";
import { combined, type Estimate, estimateOf, mostPrecise } from "./rounding.js";

/** A program may interpolate the redshift anew for its masses. */
const INTERPOLATED = { relative: 1e-3 };
/** The share by which the redshifts of two cosmologies may differ at one distance. */
const COSMOLOGIES_DIFFER = 0.2;
/** A host galaxy's redshift may be given beside a broad distance. Another unit is far beyond this. */
const MOST_REDSHIFT_FACTOR = 30;

/** The redshift of a source 20 Mpc away, which is nearer than any that has been seen. */
const NEAREST: Estimate = { names: [], at: () => 0.005, errorAt: () => 0 };

/** Columns that give the same total mass, and so are in one frame. */
export interface MassGroup {
  readonly columns: MassColumn[];
  /** Without a mass ratio, it is the one quantity that the group has. */
  readonly totals: Estimate[];
}

export interface Frames {
  readonly detector: MassGroup | undefined;
  readonly source: MassGroup | undefined;
  readonly redshift: Estimate | undefined;
}

const names = ({ columns }: MassGroup, frame: Frame): boolean =>
  columns.some((column) => column.frame === frame);

const sameMass = (what: string, a: Estimate, b: Estimate): Check => ({
  what,
  estimates: [a, b],
  tolerance: EXACT,
});

/** The redshift of the distances in the Planck 2015 cosmology. */
function redshiftByDistance(file: Evidence): Estimate | undefined {
  const distances = file.columns.get("d_L");
  const distance = file.estimate("d_L");
  const values = distances && ifPhysical(() => redshiftFromDistance(distances));
  if (!values || !distance) return undefined;
  const { at } = estimateOf("", values);
  const errorAt = (row: number): number =>
    at(row) * (COSMOLOGIES_DIFFER + distance.errorAt(row) / distance.at(row));
  return { names: distance.names, at, errorAt };
}

function requireSameScale(file: Evidence, stated: Estimate, byDistance: Estimate): void {
  let farOff = 0;
  for (let row = 0; row < file.length; row++) {
    const factor = (stated.at(row) + stated.errorAt(row)) / byDistance.at(row);
    farOff += Number(
      Math.abs(Math.log(factor)) > Math.log(MOST_REDSHIFT_FACTOR) && stated.at(row) > 0,
    );
  }
  if (2 * farOff > file.length)
    file.require({ what: "the redshift", estimates: [stated, byDistance], tolerance: {} });
}

export class FrameFinder {
  readonly #file: Evidence;
  readonly #stated: Estimate | undefined;
  readonly #byDistance: Estimate | undefined;
  readonly #given: Frame | undefined;

  /** `given` is the frame of the masses whose names say none, if the caller knows it. */
  constructor(file: Evidence, given: Frame | undefined) {
    this.#file = file;
    this.#given = given;
    const isRedshift = file.columns.get("redshift")?.every((z) => z > -1);
    this.#stated = isRedshift ? file.estimate("redshift") : undefined;
    this.#byDistance = redshiftByDistance(file);
    if (this.#stated && this.#byDistance) requireSameScale(file, this.#stated, this.#byDistance);
  }

  /** Without a ratio, the columns must all be of one quantity. */
  framesOf(masses: readonly MassColumn[], ratio: Estimate | undefined): Frames {
    const what = ratio ? "the total mass" : (masses[0]?.quantity ?? "");
    const groups = this.#grouped(what, masses, ratio);
    const [lighter, heavier] = groups.toSorted((a, b) => this.#sumOf(a) - this.#sumOf(b));
    const redshift = this.#stated ?? this.#byDistance;
    if (!lighter) return { detector: undefined, source: undefined, redshift };
    if (heavier) return this.#twoFrames(what, lighter, heavier);
    if (!names(lighter, "source")) return { detector: lighter, source: undefined, redshift };
    const total = this.#totalOf(lighter);
    const isAlsoDetector = names(lighter, "detector");
    if (isAlsoDetector && redshift) this.#file.require(this.#stretch(what, total, total, redshift));
    return { detector: isAlsoDetector ? lighter : undefined, source: lighter, redshift };
  }

  #grouped(what: string, masses: readonly MassColumn[], ratio: Estimate | undefined): MassGroup[] {
    const groups: MassGroup[] = [];
    // Those that name their frame come first, so that the others can be compared with them.
    for (const mass of masses.toSorted((a, b) => Number(!a.frame) - Number(!b.frame))) {
      const column = { ...mass, frame: mass.frame ?? this.#given };
      const total = ratio
        ? combined([mass.estimate, ratio], (value, q) => value / SHARES[mass.quantity](q))
        : mass.estimate;
      const checkWith = (group: MassGroup): Check => sameMass(what, total, this.#totalOf(group));
      const named = groups.find((group) => column.frame && names(group, column.frame));
      if (named) this.#file.require(checkWith(named));
      // Where rounding hides the redshift, the names decide.
      const candidates = groups.filter((group) => !column.frame || !names(group, "source"));
      const fitting = candidates.filter((group) => this.#file.holds(checkWith(group)));
      const group =
        named ?? fitting.find((one) => !names(one, "source")) ?? this.#ifLone(fitting[0], total);
      if (!group && groups.length === 2)
        throw this.#file.contradiction(checkWith(groups[1] as MassGroup));
      if (!group) groups.push({ columns: [column], totals: [total] });
      group?.columns.push(column);
      group?.totals.push(total);
    }
    return groups;
  }

  /** A mass that equals a source-frame one is in that frame only if it cannot be its redshifted value. */
  #ifLone(source: MassGroup | undefined, total: Estimate): MassGroup | undefined {
    if (!source) return undefined;
    const redshift = this.#stated ?? this.#byDistance ?? NEAREST;
    const check = this.#stretch("", total, this.#totalOf(source), redshift);
    return this.#file.holds(check) ? undefined : source;
  }

  #twoFrames(what: string, lighter: MassGroup, heavier: MassGroup): Frames {
    const isNamed = (group: MassGroup): boolean => names(group, "source");
    const source =
      [lighter, heavier].find(isNamed) ?? (names(lighter, "detector") ? heavier : lighter);
    const detector = source === lighter ? heavier : lighter;
    const [inDetector, inSource] = [this.#totalOf(detector), this.#totalOf(source)];
    const redshift = this.#stated ?? this.#byDistance;
    const byMasses = combined(
      [inDetector, inSource],
      (stretched, unredshifted) => stretched / unredshifted - 1,
    );
    if (redshift) {
      const check = this.#stretch(what, inDetector, inSource, redshift);
      // Masses that name no frame and differ by something else than a redshift simply conflict.
      if (!isNamed(source) && !this.#file.holds(check))
        throw this.#file.contradiction(sameMass(what, inDetector, inSource));
      this.#file.require(check);
    } else if (!isNamed(source) && !names(detector, "detector")) {
      throw this.#file.contradiction(sameMass(what, inDetector, inSource));
    } else {
      const atLeast = combined([inDetector, inSource], (a, b) => Math.max(a, b));
      this.#file.require(
        sameMass(`${what} in the detector's frame, at the least,`, inDetector, atLeast),
      );
    }
    const isSharp = byMasses.errorAt(0) < 1e-3 * byMasses.at(0);
    return {
      detector,
      source,
      redshift: this.#stated ?? (isSharp ? byMasses : (redshift ?? byMasses)),
    };
  }

  #stretch(what: string, inDetector: Estimate, inSource: Estimate, redshift: Estimate): Check {
    const stretched = combined([inSource, redshift], (mass, z) => mass * (1 + z));
    return {
      what: `${what} in the detector's frame`,
      estimates: [inDetector, stretched],
      tolerance: INTERPOLATED,
    };
  }

  #totalOf({ totals }: MassGroup): Estimate {
    return mostPrecise(totals, this.#file.length) as Estimate;
  }

  #sumOf(group: MassGroup): number {
    const { at } = this.#totalOf(group);
    let sum = 0;
    for (let row = 0; row < this.#file.length; row++) sum += at(row);
    return sum;
  }
}
