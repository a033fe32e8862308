import { IMRPhenomTHM, match, optimalSnr, PowerSpectrum, waveformPresets } from "chirpwave";
import { expect, it, onTestFinished } from "vitest";
import { describeBrowser, newPage } from "../browser.js";
import { evenGrid } from "../problems.js";
import { MARKUP, overflow, redrawn, served } from "./served.js";

const url = await served();

async function opened(query = "", { prepare, ...options } = {}) {
  const page = await newPage(options);
  onTestFinished(async () => {
    await page.close();
    expect(page.faults).toEqual([]);
  });
  await prepare?.(page);
  await page.goto(`${url}#explore?${query}`);
  await redrawn(page);
  return page;
}

const figuresOf = async (page) =>
  (await page.locator("#models tr:has(:checked) td").allTextContents()).map(Number);

/** On a grid that holds the whole signal. */
function spectrumOf(name, binary, seconds) {
  const [band, params] = [
    { fMin: 20, fMax: 4096, deltaF: 1 / seconds },
    { ...binary, phase_c: 0 },
  ];
  const options = { fRef: 4397 / 2 / (binary.m_1 + binary.m_2) };
  if (name === "IMRPhenomTHM") return new IMRPhenomTHM(options).spectrum(params, band).plus;
  const model = new waveformPresets[name](options);
  const tides = model.hasTides ? {} : { lambda_1: 0, lambda_2: 0 };
  return model.evaluate(evenGrid(20, 4096, band.deltaF), { ...params, ...tides }).plus;
}

/** The corners of each curve in time, with x from 0 to 1 and y from -1 to 1 across the frame. */
const timeCurves = (page) =>
  page.locator("#time .curve").evaluateAll((paths) =>
    paths.map((path) => {
      const { x, y, width, height } = path.parentNode.viewBox.baseVal;
      return [...path.getAttribute("d").matchAll(/([-\d.]+) ([-\d.]+)/g)].map(
        ([, across, down]) => [(across - x) / width, 1 - (2 * (down - y)) / height],
      );
    }),
  );

const peakOf = (curve) => Math.max(...curve.map(([, y]) => Math.abs(y)));

function heightAt(curve, x) {
  const next = curve.findIndex(([own], at) => at > 0 && own >= x);
  const [[x0, y0], [x1, y1]] = next < 0 ? curve.slice(-2) : curve.slice(next - 1);
  return y0 + ((y1 - y0) * (x - x0)) / (x1 - x0);
}

const VIEW = { s1_z: 0.3, s2_z: -0.2, d_L: 100, iota: 1.1 };

describeBrowser("Explore", () => {
  it.each([
    [
      ["IMRPhenomD", "IMRPhenomD_NRTidalv2"],
      { m_1: 2, m_2: 2, s1_z: 0.9, lambda_1: 3000, lambda_2: 0 },
      128,
    ],
    [["IMRPhenomXAS", "IMRPhenomD"], { m_1: 80, m_2: 30 }, 32],
    [["IMRPhenomTHM", "IMRPhenomXAS"], { m_1: 30, m_2: 5 }, 64],
    [
      ["IMRPhenomD", "IMRPhenomD_NRTidalv2"],
      { m_1: 1.5, m_2: 1.3, lambda_1: 300, lambda_2: 900 },
      256,
    ],
  ])(
    "gives the SNRs and the match of %s that a fine grid gives",
    async (models, bodies, seconds) => {
      const binary = { ...VIEW, ...bodies };
      const [snr, , otherSnr, shown] = await figuresOf(
        await opened(new URLSearchParams({ ...binary, models })),
      );
      const [a, b] = models.map((name) => spectrumOf(name, binary, seconds));
      const psd = PowerSpectrum.advancedLigo(evenGrid(20, 4096, 1 / seconds));
      expect(snr / optimalSnr(a, psd, 1 / seconds)).toBeCloseTo(1, 2);
      expect(otherSnr / optimalSnr(b, psd, 1 / seconds)).toBeCloseTo(1, 2);
      expect(Math.abs(shown - match(a, b, psd, 1 / seconds))).toBeLessThan(1e-3);
    },
  );

  it("lays models that agree on each other in time", async () => {
    const page = await opened("models=IMRPhenomTHM,IMRPhenomXAS&m_1=30&m_2=30&iota=0");
    const [first, second] = await timeCurves(page);
    const gaps = first.map(([x, y]) => Math.abs(y - heightAt(second, x)));
    expect(Math.max(...gaps)).toBeLessThan(0.2 * peakOf(first));
  });

  it("draws the strain that the library gives, at the times of its axis", async () => {
    const binary = { ...VIEW, m_1: 45, m_2: 25 };
    const page = await opened(new URLSearchParams({ ...binary, models: "IMRPhenomXAS" }));
    const [curve] = await timeCurves(page);
    const { times, plus } = new waveformPresets.IMRPhenomXAS({ fRef: 4397 / 140 }).polarizations(
      { ...binary, phase_c: 0 },
      { fMin: 12, deltaT: 1 / 8192 },
    );
    const exact = [...times]
      .map((time, at) => [(time + 0.25) / 0.3, plus[at]])
      .filter(([x]) => x > 0.01 && x < 0.99);
    const [drawn, top] = [peakOf(curve), peakOf(exact)];
    // Where the curve is steep, half a pixel to the side is far up or down.
    const gaps = exact.map(([x, y]) => {
      const near = [-5e-4, 0, 5e-4].map((aside) => heightAt(curve, x + aside) / drawn - y / top);
      return Math.max(Math.min(...near), -Math.max(...near));
    });
    expect(Math.max(...gaps)).toBeLessThan(0.01);
  });

  it("draws an inspiral that ends before the times on show as a flat line", async () => {
    const page = await opened("m_1=85&m_2=1.9&s1_z=0.6&s2_z=0.9&models=TaylorF2");
    const [curve] = await timeCurves(page);
    expect(peakOf(curve)).toBeLessThan(0.01);
  });

  it("is worked by the keyboard, and keeps its settings in the address", async () => {
    const page = await opened();
    const before = await figuresOf(page);
    await page.getByRole("slider", { name: "Mass 1" }).press("ArrowRight");
    await page.getByRole("slider", { name: "Spin 2" }).press("End");
    await page.getByRole("spinbutton", { name: "Distance" }).fill("880");
    await page.keyboard.press("Enter");
    await page.getByRole("checkbox", { name: "TaylorF2" }).press("Space");
    await page.waitForURL(/m_1=40\.8&.*s2_z=0\.99.*d_L=880.*models=IMRPhenomXAS,IMRPhenomD$/);
    await redrawn(page);
    const after = await figuresOf(page);
    expect(after[0]).toBeLessThan(0.7 * before[0]);
    expect(await figuresOf(await opened(page.url().split("?")[1]))).toEqual(after);
  });

  it("shows what is wrong with an address as text, and draws all the same", async () => {
    const page = await opened(
      new URLSearchParams({
        m_1: MARKUP,
        d_L: -5,
        [MARKUP]: 1,
        models: `${MARKUP},TaylorF2,constructor`,
      }),
    );
    const faults = await page.locator("#explore-errors p").allTextContents();
    expect(faults.map((fault) => fault.includes(MARKUP))).toEqual([true, false, true, true, false]);
    expect(await page.locator('img[src="x"]').count()).toBe(0);
    expect(await page.locator(".curve").count()).toBe(2);
  });

  it("says why a model is not drawn, and draws the others", async () => {
    const page = await opened("m_1=100&m_2=1&models=IMRPhenomXAS,IMRPhenomD_NRTidalv2");
    expect(await page.textContent("#explore-notes")).toContain("IMRPhenomD_NRTidalv2 is not drawn");
    expect(await page.locator(".curve").count()).toBe(2);
  });

  it("plays a chirp that rises from 400 Hz above the band's start", async () => {
    const listen = () => {
      AudioBufferSourceNode.prototype.start = function () {
        window.heard = {
          rate: this.buffer.sampleRate,
          samples: [...this.buffer.getChannelData(0)],
        };
      };
    };
    const page = await opened("m_1=10&m_2=10", { prepare: (own) => own.addInitScript(listen) });
    await page.click("#play");
    const { rate, samples } = await (await page.waitForFunction(() => window.heard)).jsonValue();
    const peak = samples.reduce((best, value, at) => (value > samples[best] ? at : best), 0);
    const pitch = (from, seconds) =>
      samples
        .slice(from, from + seconds * rate)
        .filter((value, at) => value > 0 && samples[from + at - 1] <= 0).length / seconds;
    // This binary passes 26 Hz three seconds before its merger.
    expect(Math.abs(pitch(peak - 3.5 * rate, 1) - 426)).toBeLessThan(3);
    expect(pitch(peak - rate / 8, 1 / 8)).toBeGreaterThan(490);
  });

  it("fits a phone, and follows the system's theme until it is switched", async () => {
    const page = await opened("", { viewport: { width: 320, height: 640 }, colorScheme: "dark" });
    expect(await overflow(page)).toBe(0);
    const red = () =>
      page.evaluate(() =>
        Number(getComputedStyle(document.documentElement).backgroundColor.match(/\d+/)),
      );
    expect(await red()).toBeLessThan(50);
    await page.click("#theme");
    expect(await red()).toBeGreaterThan(200);
  });

  it("gives the library's message if the wasm is missing", async () => {
    const prepare = (own) =>
      own.context().route("**/*.wasm", (route) => route.fulfill({ status: 404 }));
    expect(await (await opened("", { prepare })).textContent("#explore-errors")).toContain(
      "could not be loaded",
    );
  });
});
