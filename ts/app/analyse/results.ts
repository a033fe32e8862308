/** Shows what an analysis tells, as it comes. */

import type { ResultText } from "../../analysis/index.js";
import { byId, html, onWidth, showNotices } from "../dom.js";
import { play } from "../sound.js";
import { coalesced, messageOf, Thread } from "../threads.js";
import type { DetectorPictures, Outcome, Update } from "./analysis-worker.js";
import type { DrawingApi } from "./drawing-worker.js";
import type { Picture } from "./pictures.js";

const drawing = new Thread<DrawingApi>("drawing-worker.js");

/** A place that shows the latest picture that it was given, at its own width. */
class Frame {
  readonly element: HTMLElement;
  readonly #redraw = coalesced(() => this.#draw());
  #picture: Picture | undefined;

  constructor(element: HTMLElement = html("div", { class: "plot" })) {
    this.element = element;
    onWidth(element, this.#redraw);
  }

  show(picture: Picture | undefined): Promise<void> {
    this.#picture = picture;
    if (!picture) this.element.replaceChildren();
    return this.#redraw();
  }

  async #draw(): Promise<void> {
    const picture = this.#picture;
    const width = this.element.clientWidth;
    if (!picture || width === 0) return;
    const drawn = await drawing
      .call((api) => api.draw(picture, width))
      .then((text) => new DOMParser().parseFromString(text, "image/svg+xml").documentElement)
      .catch((error: unknown) => html("p", { class: "faint" }, `Not drawn: ${messageOf(error)}`));
    if (this.#picture) this.element.replaceChildren(drawn);
  }
}

function tableOf([heading = [], ...rows]: ResultText["table"]): HTMLElement[] {
  const figures = (cells: readonly string[]): string[] =>
    cells.slice(3).map((cell) => cell.replace("-", "−"));
  const row = (cells: readonly string[]): HTMLElement => {
    const unit = html("span", { class: "unit" }, cells[2]?.replace("M_sun", "M☉") ?? "");
    const numbers = figures(cells).map((cell) => html("td", {}, cell));
    return html("tr", {}, html("th", { scope: "row" }, `${cells[0]} `, unit), ...numbers);
  };
  const columns = [heading[0] ?? "", ...heading.slice(3)].map((cell) =>
    html("th", { scope: "col" }, cell),
  );
  return [html("thead", {}, html("tr", {}, ...columns)), html("tbody", {}, ...rows.map(row))];
}

function linkTo([name, bytes]: readonly [string, Uint8Array]): HTMLElement {
  const blob = new Blob([bytes as Uint8Array<ArrayBuffer>], { type: "application/octet-stream" });
  const size = html("small", {}, `${Math.ceil(bytes.length / 1e3)} kB`);
  return html(
    "a",
    { class: "button", href: URL.createObjectURL(blob), download: name },
    name,
    size,
  );
}

export class Results {
  readonly #spectrum = new Frame(byId("spectrum"));
  readonly #posterior = { corner: new Frame(byId("corner")), sky: new Frame(byId("sky")) };
  readonly #frames = new Map<string, Frame>();
  #drawn: Promise<unknown> = Promise.resolve();

  /** Resolves when all that it was told has been drawn. */
  get drawn(): Promise<unknown> {
    return this.#drawn;
  }

  clear(): void {
    for (const id of ["welcome", "summary", "estimates", "data"]) byId(id).hidden = true;
    for (const frame of [this.#spectrum, ...Object.values(this.#posterior)])
      void frame.show(undefined);
    this.#frames.clear();
    for (const { href } of byId("summary").querySelectorAll("a")) URL.revokeObjectURL(href);
    for (const id of ["fit-outcome", "posterior-outcome", "posterior-state", "checks"])
      byId(id).replaceChildren();
    showNotices(byId("warnings"), []);
  }

  show({ warnings, data, outcome, posterior }: Update): void {
    if (warnings) showNotices(byId("warnings"), warnings);
    if (outcome) this.#tell(outcome);
    if (data) {
      byId("data").hidden = false;
      byId("detectors").replaceChildren(
        ...data.detectors.map((detector) => this.#column(detector)),
      );
      for (const { name, pictures } of data.detectors) {
        for (const picture of pictures) this.#put(this.#frame(name, picture), picture);
      }
      this.#put(this.#spectrum, data.spectrum);
    }
    if (posterior) {
      const { samples, truth, isFinal } = posterior;
      byId("posterior-state").textContent = isFinal
        ? `Medians with 90% intervals; 50% and 90% regions${truth ? "; dashes at the simulated values" : ""}`
        : "Provisional: not yet the posterior";
      byId("estimates").classList.toggle("provisional", !isFinal);
      for (const kind of ["corner", "sky"] as const)
        this.#put(this.#posterior[kind], { kind, samples, truth });
    }
  }

  #put(frame: Frame, picture: Picture): void {
    this.#drawn = Promise.all([this.#drawn, frame.show(picture)]).then(() => undefined);
  }

  #frame(detector: string, { kind }: Picture): Frame {
    const key = `${detector} ${kind}`;
    return this.#frames.get(key) ?? (this.#frames.set(key, new Frame()).get(key) as Frame);
  }

  #column({ name, pictures, sound }: DetectorPictures): HTMLElement {
    const listen = html("button", { type: "button", "aria-label": `Listen to ${name}` }, "Listen");
    listen.addEventListener("click", () => {
      play(sound).catch((error: unknown) =>
        showNotices(byId("analyse-errors"), [messageOf(error)]),
      );
    });
    const caption = html(
      "figcaption",
      {},
      html("h2", {}, name),
      html("p", {}, "Q-scan and whitened strain"),
      listen,
    );
    return html(
      "figure",
      { class: "panel" },
      caption,
      ...pictures.map((picture) => this.#frame(name, picture).element),
    );
  }

  #tell({ step, text, files }: Outcome): void {
    for (const id of ["summary", "estimates"]) byId(id).hidden = false;
    byId("title").textContent = text.title;
    byId("subject").textContent = text.subject.join(" ");
    byId("checks").replaceChildren(
      html("h2", {}, "Checks"),
      ...text.checks.map((check) => html("p", {}, check)),
    );
    byId("table").replaceChildren(...tableOf(text.table));
    byId(`${step}-outcome`).replaceChildren(
      html("h2", {}, step === "fit" ? "Best fit" : "Posterior"),
      html("p", {}, text.findings.join(" ")),
      html("div", { class: "downloads" }, ...[...files].map(linkTo)),
    );
  }
}
