/** Explore: models of one binary, side by side. */

import { byId, html, showNotices } from "../dom.js";
import { play } from "../sound.js";
import { coalesced, messageOf, Thread } from "../threads.js";
import { Chart, type Points, powerOfTen } from "./chart.js";
import { colourOf, modelRow, slider } from "./controls.js";
import {
  DEFAULTS,
  DIAL_NAMES,
  MODEL_NAMES,
  PRESETS,
  queryOf,
  type Settings,
  settingsOf,
} from "./settings.js";
import type { Comparison, ExploreApi } from "./worker.js";

/** Small loudspeakers give nothing below about this, in Hz. */
const PITCH_SHIFT = 400;
/** Of a model that ends before the times on show, only rounding is left, which must look flat. */
const FAINTEST = 1e-24;
/** Safari allows 100 changes of the address in 30 s. */
const ADDRESS_DELAY = 350;

function largest(curves: readonly Points[]): number {
  let most = 0;
  for (const { y } of curves) {
    for (let at = 0; at < y.length; at++) most = Math.max(most, Math.abs(y[at] as number));
  }
  return most;
}

/** The axes of strain move in steps, so that a change of loudness shows. */
function draw({ traces, noise, span, band }: Comparison, time: Chart, frequency: Chart): void {
  const lines = (domain: "time" | "frequency") =>
    traces.map((trace) => ({ ...trace[domain], className: `curve ${colourOf(trace.name)}` }));
  const legend = byId("legend");
  const names = traces.map(({ name }) => name);
  if (legend.textContent !== names.join(""))
    legend.replaceChildren(...names.map((name) => html("li", { class: colourOf(name) }, name)));
  const peak = Math.max(FAINTEST, 1.02 * largest(lines("time")));
  const exponent = Math.floor(Math.log10(peak));
  const unit = 10 ** exponent;
  const top = unit * ([1.5, 2, 3, 5, 7].find((step) => step * unit >= peak) ?? 10);
  time.draw(
    [
      { title: "Time from the merger (ms)", domain: span, unit: 1e-3 },
      { title: `Strain h₊ (${powerOfTen(exponent)})`, domain: [-top, top], unit },
    ],
    lines("time"),
  );
  const ceiling = 10 ** Math.max(-21, Math.ceil(Math.log10(largest(lines("frequency")))));
  frequency.draw(
    [
      { title: "Frequency (Hz)", domain: band },
      { title: "Amplitude (1/√Hz)", domain: [3e-25, ceiling] },
    ],
    [{ ...noise, className: "noise", isFloor: true }, ...lines("frequency")],
  );
}

class Explore {
  readonly #thread = new Thread<ExploreApi>("explore-worker.js");
  readonly #sliders = DIAL_NAMES.map((name) =>
    slider(name, (value) => this.#change({ binary: { ...this.#settings.binary, [name]: value } })),
  );
  readonly #rows = MODEL_NAMES.map((name) => modelRow(name, () => this.#chooseModels()));
  readonly #time = new Chart(byId("time-chart"));
  readonly #frequency = new Chart(byId("frequency-chart"));
  readonly #refresh = coalesced(() => this.#compute());
  #settings = DEFAULTS;
  #faults: readonly string[] = [];
  #shown: Comparison | undefined;
  #addressTimer: ReturnType<typeof setTimeout> | undefined;

  constructor() {
    byId("dials").append(...this.#sliders.map(({ element }) => element));
    byId("models").append(...this.#rows.map(({ element }) => element));
    for (const [words, settings] of Object.entries(PRESETS)) {
      const button = byId("presets").appendChild(html("button", { type: "button" }, words));
      button.addEventListener("click", () => this.#change(settings));
    }
    byId("play").addEventListener("click", () => void this.#play());
  }

  show(settings: Settings, faults: readonly string[]): void {
    clearTimeout(this.#addressTimer);
    this.#settings = settings;
    this.#faults = faults;
    for (const { name, show } of this.#sliders) show(settings.binary[name]);
    for (const { name, box } of this.#rows) box.checked = settings.models.includes(name);
    byId<HTMLButtonElement>("play").disabled = settings.models.length === 0;
    byId("explore-link").setAttribute("href", `#explore?${queryOf(settings)}`);
    void this.#refresh();
  }

  #change(changes: Partial<Settings>): void {
    this.show({ ...this.#settings, ...changes }, []);
    this.#addressTimer = setTimeout(() => {
      const { href } = byId<HTMLAnchorElement>("explore-link");
      if (!byId("explore-view").hidden) history.replaceState(null, "", href);
    }, ADDRESS_DELAY);
  }

  #chooseModels(): void {
    this.#change({ models: this.#rows.filter(({ box }) => box.checked).map(({ name }) => name) });
  }

  async #compute(): Promise<void> {
    const settings = this.#settings;
    byId("explore-view").ariaBusy = "true";
    try {
      const comparison = await this.#thread.call((api) => api.compare(settings));
      this.#shown = comparison;
      for (const { name, show } of this.#rows)
        show(comparison.traces.find((trace) => trace.name === name));
      showNotices(byId("explore-notes"), comparison.notes);
      showNotices(byId("explore-errors"), this.#faults);
      draw(comparison, this.#time, this.#frequency);
    } catch (error) {
      showNotices(byId("explore-errors"), [messageOf(error)]);
    }
    byId("explore-view").ariaBusy = String(settings !== this.#settings);
  }

  async #play(): Promise<void> {
    const { binary, models } = this.#settings;
    const name = this.#shown?.traces[0]?.name ?? models[0];
    const shift = byId<HTMLInputElement>("raise").checked ? PITCH_SHIFT : 0;
    try {
      if (name) await play(this.#thread.call((api) => api.sound(name, binary, shift)));
    } catch (error) {
      showNotices(byId("explore-errors"), [messageOf(error)]);
    }
  }
}

/** Builds the view, and returns the way to show the settings of an address. */
export function startExplore(): (query: string) => void {
  const view = new Explore();
  return (query) => {
    const { settings, faults } = settingsOf(query);
    view.show(settings, faults);
  };
}
