/** From a campaign's file to its checked tasks, and whether they agree with a folder that is in use. */

import { analysisDuration, analysisPrior, analysisWaveform } from "../analysis/index.js";
import {
  ChirpwaveError,
  Detector,
  deriveParameters,
  type Params,
  type Priors,
  samplePrior,
  type Waveform,
} from "../index.js";
import { analysisSettings, type Settings } from "../shell/settings.js";
import { mistake } from "../shell/values.js";
import type { Campaign } from "./file.js";
import { Fingerprints } from "./fingerprints.js";
import { DEFAULT_GPS, missingFrom } from "./injection.js";
import type { Plan, Store } from "./store.js";
import { BadRows, type Row, TaskTable } from "./table.js";
import { counted, keyOf, type Setup, settingsFor, stemOf, type Task } from "./tasks.js";

export interface NewPlan extends Plan {
  readonly warnings: readonly string[];
  /** The table's headings that were not used. */
  readonly ignored: readonly string[];
}

interface Checked {
  readonly prior: Priors;
  readonly model: Waveform;
  /** One point of the prior, which stands in for what a row leaves to be drawn. */
  readonly point: Params;
}

function checked(settings: Settings): Checked {
  const prior = analysisPrior(analysisSettings(settings));
  analysisDuration(analysisSettings(settings));
  const draws = Object.entries(samplePrior(prior, 1, { seed: 0 }));
  return {
    prior,
    model: analysisWaveform(analysisSettings(settings)),
    point: Object.fromEntries(draws.map(([name, [value]]) => [name, value as number])),
  };
}

function isOutside(values: Params, prior: Priors): boolean {
  return Object.entries(prior).some(([name, range]) => {
    const value = values[name];
    const isAngle = ["ra", "psi", "phase_c", "phi_12", "phi_jl"].includes(name);
    return (
      value !== undefined &&
      typeof range === "object" &&
      !isAngle &&
      (value < range.min || value > range.max)
    );
  });
}

/** Checks rows, and gathers what is odd but allowed. */
class RowCheck {
  readonly #checked = new Map<string, Checked>();
  readonly #lines = new Map<string, number>();
  readonly #drawn = new Set<string>();
  readonly #outside: number[] = [];
  readonly #detector = Detector.preset("H1");

  constructor(
    private readonly setup: Setup,
    private readonly fingerprints: Fingerprints,
  ) {}

  taskOf({ listedChirpMass, ...row }: Row): Task {
    const twin = this.#lines.get(row.id.toLowerCase());
    if (twin)
      throw mistake(
        `Its name ${JSON.stringify(row.id)} is also that of line ${twin}.`,
        "Remove one, or add a column id that tells them apart.",
      );
    this.#lines.set(row.id.toLowerCase(), row.line);
    const { model, prior: ranges, fMin, fMax, duration, fRef, gate } = row.settings ?? {};
    const variety = JSON.stringify([model, ranges, fMin, fMax, duration, fRef, gate]);
    const known =
      this.#checked.get(variety) ?? checked(settingsFor(this.setup, { ...row, key: "" }));
    this.#checked.set(variety, known);
    const values = row.injection
      ? this.#source(row.injection, known)
      : listedChirpMass && { M_c: listedChirpMass };
    if (values && isOutside(values, known.prior)) this.#outside.push(row.line);
    return {
      ...row,
      key: keyOf(row.id, [row.event, row.injection, this.fingerprints.of(row.settings ?? {})]),
    };
  }

  /** A column that is `ignored` may be a drawn parameter under another name. */
  warnings(ignored: readonly string[]): string[] {
    const outside = this.#outside;
    const drawn = [...this.#drawn];
    const lines = `${outside.slice(0, 8).join(", ")}${outside.length > 8 ? ", ..." : ""}`;
    const unused = ignored.length > 0 ? ` These columns are not used: ${ignored.join(", ")}.` : "";
    return [
      ...(drawn.length > 0
        ? [`The table has no ${drawn.join(", ")}, so each row's are drawn from the prior.${unused}`]
        : []),
      ...(outside.length > 0
        ? [
            `The source of ${counted(outside.length, "row")} lies outside the prior and cannot be recovered (line ${lines}). Widen the prior, or give such rows their own in a column prior.`,
          ]
        : []),
    ];
  }

  #source(given: Params, { prior, model, point }: Checked): Params {
    const missing = missingFrom(given, prior);
    for (const name of missing) if (typeof prior[name] !== "number") this.#drawn.add(name);
    const source = {
      ...Object.fromEntries(missing.map((name) => [name, point[name] ?? (prior[name] as number)])),
      ...given,
    };
    (model as { evaluate(grid: number[], params: Params): unknown }).evaluate([], source);
    const { ra = 0, dec = 0, t_c = 0 } = source;
    this.#detector.delayFromGeocenter({ ra, dec, gps: DEFAULT_GPS });
    if (Math.abs(t_c) > 1)
      throw mistake(
        `t_c is ${t_c}.`,
        "Give the seconds after the trigger, within 1, and the trigger in a column gps.",
      );
    return deriveParameters(source);
  }
}

function tasksOfTable(
  path: string,
  setup: Setup,
  fingerprints: Fingerprints,
): Omit<NewPlan, "setup" | "identity"> {
  const table = new TaskTable(path, setup);
  const check = new RowCheck(setup, fingerprints);
  const faults: { line: number; message: string }[] = [];
  const tasks = table.lines.flatMap((line, index) => {
    try {
      return check.taskOf(table.rowOf(line, index + 1));
    } catch (error) {
      if (!(error instanceof ChirpwaveError)) throw error;
      faults.push({ line: line.line, message: error.message });
      return [];
    }
  });
  if (faults.length > 0) throw new BadRows(path, faults);
  return { tasks, warnings: check.warnings(table.ignored), ignored: table.ignored };
}

export function planOf({ setup, source }: Campaign): NewPlan {
  checked(settingsFor(setup, { id: "", key: "" }));
  const fingerprints = new Fingerprints();
  const { settings, keepsSamples: _, checksData: __, ...others } = setup;
  const identity = { ...others, ...fingerprints.of(settings) };
  if (typeof source === "string")
    return { setup, identity, ...tasksOfTable(source, setup, fingerprints) };
  const tasks = Array.from({ length: source }, (_, index) => `injection-${index + 1}`).map(
    (id) => ({ id, key: keyOf(id, "drawn"), injection: {} }),
  );
  return { setup, identity, tasks, warnings: [], ignored: [] };
}

/** The first setting that differs, in words. */
export function changeOf(earlier: Plan, { identity }: Plan): string | undefined {
  const shown = (value: unknown): string => JSON.stringify(value) ?? "not set";
  for (const name of Object.keys({ ...earlier.identity, ...identity })) {
    let was = earlier.identity[name];
    let is = identity[name];
    if (shown(was) === shown(is)) continue;
    if (name === "prior" && Array.isArray(was) && Array.isArray(is)) {
      const both = was.filter((item) => (is as unknown[]).includes(item));
      [was, is] = [was, is].map((list) => list.filter((item) => !both.includes(item)));
    }
    return `${name.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`)} was ${shown(was)} and is now ${shown(is)}`;
  }
  return undefined;
}

/**
 * Rows may be added and removed, and one without a result may be mended. Nothing that a result
 * came from may change. `busy` are the keys of the tasks that a scheduler holds.
 */
export function checkUnchanged(store: Store, plan: Plan, busy: readonly string[]): void {
  const earlier = store.readPlan();
  const begun = [...store.keysIn("results"), ...busy];
  const remedy = "Undo the change, or set out to a new folder.";
  const change =
    earlier && begun.length + store.keysIn("checkpoints").size > 0 && changeOf(earlier, plan);
  if (change)
    throw mistake(
      `The settings have changed since ${store.out} was first used: ${change}.`,
      remedy,
    );
  const keys = new Map(begun.map((key) => [stemOf(key), key]));
  const altered = plan.tasks.find(({ key }) => (keys.get(stemOf(key)) ?? key) !== key);
  if (!altered) return;
  const where =
    altered.line === undefined ? "" : ` (line ${altered.line}), or a file that it names,`;
  throw mistake(`${altered.id}${where} has changed since it was analysed in ${store.out}.`, remedy);
}
