/** Analyse: the form, and the run that it starts. */

import { proxy } from "comlink";
import { analysisModels, type EventInputs } from "../../analysis/index.js";
import { byId, html, showNotices } from "../dom.js";
import { messageOf, Thread } from "../threads.js";
import type { AnalysisApi, Request, Step, Update } from "./analysis-worker.js";
import { FileList } from "./files.js";
import { Results } from "./results.js";

const STEPS: readonly Step[] = ["data", "fit", "posterior"];
const CANCELLED = new Error("Cancelled.");

const field = (id: string): HTMLInputElement => byId(id);

/** Undefined if the field is empty. */
function numberIn(id: string): number | undefined {
  const { value, labels } = field(id);
  if (value.trim() === "") return undefined;
  if (Number.isFinite(Number(value))) return Number(value);
  throw new Error(
    `${labels?.[0]?.textContent}: “${value}” is not a number. Write it with a decimal point.`,
  );
}

function settingsInForm(): Request["settings"] {
  const [least, most] = [numberIn("least-mass"), numberIn("most-mass")];
  if ((least === undefined) !== (most === undefined))
    throw new Error("The chirp mass has only one bound. Give both, or neither.");
  const prior =
    least !== undefined && most !== undefined ? { M_c: [least, most] as const } : undefined;
  const gate = (field("gate") as HTMLInputElement).checked;
  return { model: field("model").value, prior, fMin: numberIn("f-min"), gate };
}

function showProgress(step: Step | undefined, words: string, fraction: number): void {
  const reached = step ? STEPS.indexOf(step) : STEPS.length;
  STEPS.forEach((stepName, index) => {
    byId<HTMLProgressElement>(`${stepName}-progress`).value =
      index === reached ? fraction : Number(index < reached);
  });
  showNotices(byId("stage"), [words]);
}

class Analyse {
  readonly #thread = new Thread<AnalysisApi>("analysis-worker.js");
  readonly #files = new FileList(this.#thread, () => this.#forgetFoundTime());
  readonly #results = new Results();
  readonly #form = byId<HTMLFormElement>("form");
  readonly #source = this.#form.elements.namedItem("source") as RadioNodeList;
  /** Stands for the run under way. */
  #run: object | undefined;

  constructor() {
    byId("model").append(...Object.keys(analysisModels).map((name) => html("option", {}, name)));
    this.#form.addEventListener("submit", (event) => {
      event.preventDefault();
      if (this.#run) this.#cancel();
      else void this.#start();
    });
    field("chooser").addEventListener("change", () => {
      this.#take([...(field("chooser").files ?? [])]);
      field("chooser").value = "";
    });
    field("gps").addEventListener("input", () => {
      byId("gps-found").hidden = true;
    });
    addEventListener("dragover", (event) => event.preventDefault());
    addEventListener("drop", (event) => {
      const files = [...(event.dataTransfer?.files ?? [])];
      if (files.length === 0) return;
      event.preventDefault();
      location.hash = "analyse";
      this.#take(files);
    });
  }

  #take(files: readonly File[]): void {
    try {
      if (this.#run) throw new Error("An analysis is under way. Cancel it, or let it end, first.");
      showNotices(byId("analyse-errors"), []);
      this.#source.value = "files";
      this.#files.add(files);
    } catch (error) {
      showNotices(byId("analyse-errors"), [messageOf(error)]);
    }
  }

  /** A time that was found in some files says nothing of others. */
  #forgetFoundTime(): void {
    if (!byId("gps-found").hidden) field("gps").value = "";
    byId("gps-found").hidden = true;
  }

  async #inputs(): Promise<EventInputs> {
    if (this.#source.value === "files")
      return { ...(await this.#files.inputs()), gps: numberIn("gps") };
    return this.#source.value === "event" ? { name: field("event").value.trim() } : {};
  }

  #setRun(run: object | undefined): void {
    this.#run = run;
    byId<HTMLFieldSetElement>("inputs").disabled = run !== undefined;
    byId("run").textContent = run ? "Cancel" : "Analyse";
    byId("run").classList.toggle("primary", !run);
  }

  #cancel(): void {
    this.#setRun(undefined);
    this.#thread.stop(CANCELLED);
    showNotices(byId("stage"), [CANCELLED.message]);
  }

  #hear(update: Update): void {
    const { progress, gps } = update;
    if (progress) showProgress(progress.step, progress.stage, progress.fraction);
    if (gps !== undefined) {
      field("gps").value = String(gps);
      byId("gps-found").hidden = false;
    }
    this.#results.show(update);
  }

  async #start(): Promise<void> {
    const run = {};
    const start = performance.now();
    this.#setRun(run);
    this.#results.clear();
    showNotices(byId("analyse-errors"), []);
    showProgress("data", "reading the data", 0);
    byId("status").scrollIntoView({ block: "nearest" });
    try {
      const request = {
        inputs: await this.#inputs(),
        settings: settingsInForm(),
        seed: numberIn("seed") ?? 0,
      };
      const hear = proxy((update: Update) => void (this.#run === run && this.#hear(update)));
      if (this.#run === run) await this.#thread.call((api) => api.analyse(request, hear));
      await this.#results.drawn;
      if (this.#run !== run) return;
      showProgress(undefined, `Done in ${((performance.now() - start) / 1e3).toFixed(1)} s.`, 1);
    } catch (error) {
      if (this.#run !== run) return;
      showNotices(byId("stage"), ["Stopped."]);
      showNotices(byId("analyse-errors"), [messageOf(error)]);
    }
    this.#setRun(undefined);
  }
}

export function startAnalyse(): void {
  new Analyse();
}
