/**
 * The file from which a run resumes: a line of JSON, the extrinsic proposal, the sampler's state in
 * postcard's encoding, and a CRC-32 of all that.
 */

import { files } from "#files";
import { invalid } from "../../arguments.js";
import { ChirpwaveError } from "../../errors.js";
import { zipCrc } from "../../io/checksums.js";
import { invalidFile, printable, reasonOf, unreadable } from "../../io/faults.js";
import { concatenate } from "../../runtime/files.js";
import type { Warning } from "../../types.js";
import type { Tuning } from "./target.js";

/** Where checkpoints go, if not to a file. `write` must keep the old bytes until it has all the new. */
export interface CheckpointStore {
  /** The bytes last written, or undefined if there are none. */
  read(): Promise<Uint8Array | undefined>;
  write(bytes: Uint8Array): Promise<void>;
}

/** What a run must share with the one that wrote a checkpoint. */
export interface Identity {
  readonly settings: Readonly<Record<string, unknown>>;
  /** ln L at draws of the prior. They change with the data, the PSD or a user's function. */
  readonly probes: readonly (number | null)[];
}

/**
 * Settings that an analysis chose before the run, such as a raised `fMin`, and needs in order to
 * resume. Version 0.1.0 stored none.
 */
export type Choices = Readonly<Record<string, number>>;

export interface Snapshot {
  readonly choices?: Choices | undefined;
  /** The index of the target in use, from the fastest. Those before it proved too inexact. */
  readonly attempt: number;
  readonly warnings: readonly Warning[];
  readonly tuning: Tuning | undefined;
  readonly sampler: Uint8Array;
}

interface Header extends Identity, Pick<Snapshot, "attempt" | "warnings" | "choices"> {
  readonly format: string;
  readonly version: number;
  readonly tuning: (Omit<Tuning, "views"> & { readonly views: number }) | undefined;
}

const FORMAT = { format: "chirpwave-checkpoint", version: 1 };
const AGAIN = "Remove it to start again, or name another place.";
/** Versions of the kernels may round differently. */
const AGREEMENT = 1e-8;

function fileStore(path: string | URL): CheckpointStore {
  return {
    async read() {
      try {
        const bytes = await files.open(path);
        if (!bytes)
          throw invalid(
            "checkpoint",
            String(path),
            "an object with read and write, since a browser has no files",
          );
        const all = bytes.read(0, bytes.size).slice();
        bytes.close();
        return all;
      } catch (cause) {
        if ((cause as { code?: unknown }).code === "ENOENT") return undefined;
        throw unreadable(`The checkpoint ${printable(String(path))}`, cause);
      }
    },
    write: (bytes) =>
      files.write(path, [bytes]).catch((cause: unknown) => {
        const problem = `The checkpoint ${printable(String(path))} cannot be written: ${reasonOf(cause)}.`;
        throw new ChirpwaveError("WRITE_FAILED", {
          problem,
          remedy: "Name a place that has room and may be written to.",
          cause,
        });
      }),
  };
}

export class Checkpoint {
  readonly #store: CheckpointStore;
  readonly #label: string;
  readonly #identity: Identity;

  constructor(place: string | URL | CheckpointStore, identity: Identity) {
    const isPath = (typeof place === "string" && place !== "") || place instanceof URL;
    const { read, write } = (place ?? {}) as Partial<CheckpointStore>;
    if (!isPath && (typeof read !== "function" || typeof write !== "function"))
      throw invalid("checkpoint", place, "a path, or an object with read() and write(bytes)");
    this.#store = isPath ? fileStore(place as string | URL) : (place as CheckpointStore);
    this.#label = isPath ? `The checkpoint ${printable(String(place))}` : "The checkpoint";
    this.#identity = identity;
  }

  save({ attempt, warnings, choices, tuning, sampler }: Snapshot): Promise<void> {
    const header: Header = {
      ...FORMAT,
      ...this.#identity,
      attempt,
      warnings,
      choices,
      tuning: tuning && { ...tuning, views: tuning.views.length },
    };
    const line = new TextEncoder().encode(`${JSON.stringify(header)}\n`);
    const bytes = concatenate([
      line,
      tuning?.views ?? new Uint8Array(0),
      sampler,
      new Uint8Array(4),
    ]);
    new DataView(bytes.buffer).setUint32(bytes.length - 4, zipCrc(bytes.subarray(0, -4)), true);
    return this.#store.write(bytes);
  }

  async read(): Promise<{ header: Header; body: Uint8Array } | undefined> {
    const bytes: unknown = await this.#store.read();
    if (bytes === undefined || bytes === null) return undefined;
    if (!(bytes instanceof Uint8Array))
      throw invalid("What checkpoint.read() gave", bytes, "a Uint8Array, or undefined");
    // A temporary file is made empty.
    if (bytes.length === 0) return undefined;
    const start = bytes.indexOf(10) + 1;
    return { header: this.#headerOf(bytes, start), body: bytes.subarray(start, -4) };
  }

  async load(): Promise<Snapshot | undefined> {
    const stored = await this.read();
    if (!stored) return undefined;
    const { attempt, warnings, tuning, ...identity } = stored.header;
    const { body } = stored;
    this.#checkSame(identity);
    const proposal = Uint8Array.from(body.subarray(0, tuning?.views ?? 0));
    return {
      attempt,
      warnings,
      tuning: tuning && { ...tuning, views: proposal },
      sampler: body.subarray(proposal.length),
    };
  }

  #headerOf(bytes: Uint8Array, length: number): Header {
    const line = new TextDecoder().decode(bytes.subarray(0, length || 100));
    if (!line.startsWith(`{"format":"${FORMAT.format}"`))
      throw invalidFile(`${this.#label} is another kind of file.`, "Name another place for it.");
    const stated = new DataView(bytes.buffer, bytes.byteOffset).getUint32(bytes.length - 4, true);
    if (stated !== zipCrc(bytes.subarray(0, -4)))
      throw invalidFile(`${this.#label} is damaged or cut off.`, AGAIN);
    const header = JSON.parse(line) as Header;
    if (header.version === FORMAT.version) return header;
    throw invalidFile(
      `${this.#label} has format version ${header.version}, from a later chirpwave.`,
      "Upgrade chirpwave.",
    );
  }

  #checkSame({ settings, probes }: Identity): void {
    const current = this.#identity;
    const changed = Object.keys(current.settings).find(
      (key) => JSON.stringify(current.settings[key]) !== JSON.stringify(settings[key]),
    );
    // A value near 0 may be the difference of two large ones, and have their rounding.
    const floor = Math.min(
      1,
      Math.max(1e-3, ...current.probes.map((value) => Math.abs(value ?? 0))),
    );
    const agrees = (value: number | null, index: number): boolean => {
      const other = probes[index] ?? null;
      return value === null || other === null
        ? value === other
        : Math.abs(value - other) <= AGREEMENT * Math.max(Math.abs(value), floor);
    };
    if (changed === undefined && current.probes.every(agrees)) return;
    const cause = changed ? `with another ${changed}` : "on other data, or with another likelihood";
    throw new ChirpwaveError("INVALID_ARGUMENT", {
      problem: `${this.#label} is of a run ${cause}.`,
      remedy: AGAIN,
    });
  }
}

/** Undefined if nothing is stored there yet. */
export async function storedRun(
  place: string | URL | CheckpointStore,
): Promise<Pick<Snapshot, "choices"> | undefined> {
  return (await new Checkpoint(place, { settings: {}, probes: [] }).read())?.header;
}
