/** The list of the files that were dropped or chosen, each with what it holds. */

import type { EventInputs } from "../../analysis/index.js";
import type { FileInfo } from "../../index.js";
import { byId, html } from "../dom.js";
import { messageOf, type Thread } from "../threads.js";
import type { AnalysisApi } from "./analysis-worker.js";

interface Entry {
  readonly file: File;
  readonly detector: HTMLSelectElement;
  /** Undefined if it cannot be read. */
  info?: FileInfo;
}

const MOST_FILES = 64;

function summaryOf({ format, channels, curves }: FileInfo): string {
  const strain = channels.filter(({ isStrain }) => isStrain);
  const detectors = [...new Set([...strain, ...curves].map(({ detector }) => detector))];
  const [first] = strain;
  const extent =
    first?.deltaT &&
    `${+(first.length * first.deltaT).toFixed(3)} s at ${+(1 / first.deltaT).toFixed(3)} Hz`;
  const start = first?.startTime && `from GPS ${+first.startTime.toFixed(3)}`;
  const kind = curves.length > 0 ? "noise curve" : "strain";
  return [`${detectors.filter(Boolean).join(", ")} ${kind}`.trim(), extent, start, format]
    .filter(Boolean)
    .join(" · ");
}

export class FileList {
  readonly #thread: Thread<AnalysisApi>;
  readonly #onChange: () => void;
  readonly #entries = new Set<Entry>();
  #reading: Promise<unknown> = Promise.resolve();

  constructor(thread: Thread<AnalysisApi>, onChange: () => void) {
    this.#thread = thread;
    this.#onChange = onChange;
  }

  add(files: readonly File[]): void {
    const isListed = ({ name, size, lastModified }: File): boolean =>
      [...this.#entries].some(
        ({ file }) =>
          file.name === name && file.size === size && file.lastModified === lastModified,
      );
    const fresh = files.filter((file) => !isListed(file));
    if (this.#entries.size + fresh.length > MOST_FILES)
      throw new Error(`The page takes up to ${MOST_FILES} files. Choose those about the event.`);
    for (const file of fresh) this.#list(file);
    this.#onChange();
  }

  /** A file that cannot be read counts as strain, so that the analysis stops with the reason. */
  async inputs(): Promise<EventInputs> {
    await this.#reading;
    const entries = [...this.#entries];
    const isNoise = ({ info }: Entry): boolean => (info?.curves.length ?? 0) > 0;
    const given = ({ file, detector }: Entry) => ({
      source: file,
      detector: detector.value || undefined,
    });
    const noise = entries.filter(isNoise).flatMap((entry) => {
      const named = new Set(entry.info?.curves.map(({ detector }) => detector).filter(Boolean));
      if (entry.detector.value || named.size < 2) return [given(entry)];
      return [...named].map((detector) => ({ source: entry.file, detector }));
    });
    const strain = entries.filter((entry) => !isNoise(entry)).map(given);
    if (strain.length === 0)
      throw new Error("There is no strain file. Drop one for each detector.");
    return { strain, noise };
  }

  #list(file: File): void {
    const summary = html("small", {}, "Reading…");
    const detector = html("select", { "aria-label": `Detector of ${file.name}`, hidden: "" });
    const remove = html(
      "button",
      { type: "button", class: "remove", "aria-label": `Remove ${file.name}` },
      "×",
    );
    const item = html("li", {}, html("b", {}, file.name), remove, summary, detector);
    const entry: Entry = { file, detector };
    remove.addEventListener("click", () => {
      this.#entries.delete(entry);
      item.remove();
      byId("chooser").focus();
      this.#onChange();
    });
    this.#entries.add(entry);
    byId("file-list").append(item);
    this.#reading = this.#reading
      .then(async () => summary.replaceChildren(await this.#read(entry)))
      .catch((error: unknown) => {
        summary.replaceWith(html("small", { class: "fault", role: "alert" }, messageOf(error)));
      });
  }

  async #read(entry: Entry): Promise<string> {
    const detectors = await this.#thread.call((api) => api.detectors());
    const info = await this.#thread.call((api) => api.describe(entry.file));
    if (info.channels.length + info.curves.length === 0)
      throw new Error(`${entry.file.name} holds neither strain against time nor a noise curve.`);
    const isStated = [...info.channels, ...info.curves].some((content) =>
      detectors.includes(content.detector),
    );
    const unchosen = new Option(
      isStated ? "Each detector in it" : "Detector: by the file’s name",
      "",
    );
    entry.info = info;
    entry.detector.append(unchosen, ...detectors.map((name) => new Option(name)));
    entry.detector.hidden = isStated && info.curves.length < 2;
    return summaryOf(info);
  }
}
