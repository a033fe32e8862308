import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { analysisModels, simulatedEvent } from "chirpwave/analysis";
import { afterAll, expect, it, onTestFinished } from "vitest";
import { describeBrowser, newPage } from "../browser.js";
import { startGwosc } from "../io/gwosc-server.js";
import { chirpwave, scratchFolder } from "../processes.js";
import { dataFile, describeShared } from "../shared.js";
import { MARKUP, overflow, redrawn, served } from "./served.js";

const simulated = simulatedEvent();
const gwosc = await startGwosc({
  events: [
    {
      name: "GW000001",
      shortName: "GW000001-v1",
      version: 1,
      gps: simulated.gps,
      catalog: "test",
      detectors: ["H1"],
    },
  ],
  files: [
    {
      event: "GW000001-v1",
      detector: "H1",
      start: 1126259446,
      duration: 32,
      bytes: await simulated.detectors[0].data.toBytes("hdf5"),
    },
  ],
});
afterAll(() => gwosc.stop());
const [url, folder] = [await served({ CHIRPWAVE_GWOSC_URL: gwosc.url }), scratchFolder()];

/** The page's own thread has no WebAssembly, so all that it shows was computed in workers. */
async function opened(options) {
  const page = await newPage(options);
  onTestFinished(async () => {
    await page.close();
    expect(page.faults).toEqual([]);
  });
  page.setDefaultTimeout(170_000);
  await page.addInitScript("delete window.WebAssembly");
  await page.goto(`${url}#analyse`);
  return page;
}

async function drop(page, files) {
  const encoded = files.map(([name, bytes]) => [name, Buffer.from(bytes).toString("base64")]);
  await page.evaluate((list) => {
    const dataTransfer = new DataTransfer();
    for (const [name, text] of list)
      dataTransfer.items.add(
        new File([Uint8Array.from(atob(text), (own) => own.charCodeAt(0))], name),
      );
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  }, encoded);
}

async function start(page) {
  await page.fill("#least-mass", "20");
  await page.fill("#most-mass", "45");
  await page.getByRole("button", { name: "Analyse" }).press("Enter");
}

const ended = (page) => page.waitForSelector("#run.primary");

async function downloads(page, step) {
  const files = new Map();
  for (const link of await page.locator(`#${step}-outcome a`).all()) {
    const [download] = await Promise.all([page.waitForEvent("download"), link.click()]);
    files.set(download.suggestedFilename(), readFileSync(await download.path()));
  }
  return files;
}

describeBrowser("Analyse", () => {
  describeShared("on GW150914's files", () => {
    it("gives the command line's posterior and files, and Explore answers meanwhile", async () => {
      const paths = ["H-H1", "L-L1"].map((site) =>
        dataFile(`strain/${site}_LOSC_4_V2-1126259446-32.hdf5`),
      );
      const page = await opened();
      const requests = [];
      page
        .context()
        .on("request", (request) => requests.push(`${request.method()} ${request.url()}`));
      await drop(
        page,
        paths.map((path) => [basename(path), readFileSync(path)]),
      );
      await start(page);

      await page.waitForSelector(".provisional #corner svg");
      await page.click("#explore-link");
      await page.getByRole("slider", { name: "Mass 1" }).press("Home");
      await redrawn(page);
      expect(await page.textContent("#run")).toBe("Cancel");
      await page.click("#analyse-link");
      await ended(page);
      expect(await page.textContent("#analyse-errors")).toBe("");
      await expect.poll(() => page.locator(".plot > svg").count(), { timeout: 30_000 }).toBe(7);
      expect(requests.length).toBeGreaterThan(5);
      expect(
        requests.filter((one) => !one.startsWith(`GET ${url}`) && !one.startsWith("GET data:")),
      ).toEqual([]);

      const gps = await page.inputValue("#gps");
      expect(Math.abs(gps - 1126259462.42)).toBeLessThan(0.05);
      const flags = ["--gps", gps, "--prior", "M_c=20:45", "--out", folder];
      expect((await chirpwave("sample", ...paths, ...flags)).code).toBe(0);
      const files = await downloads(page, "posterior");
      expect([...files.keys()].sort()).toEqual(readdirSync(folder).sort());
      const [own, theirs] = [
        files.get("result.json"),
        readFileSync(join(folder, "result.json")),
      ].map((bytes) => JSON.parse(bytes));
      expect(own).toEqual(theirs);
      expect(own.summary.M_c.median).toBeGreaterThan(29);
      expect(own.summary.M_c.median).toBeLessThan(33);
      expect(await page.textContent("#table")).toContain(own.summary.M_c.median.toFixed(3));

      await page.setViewportSize({ width: 320, height: 640 });
      expect(await overflow(page)).toBe(0);
    });
  });

  it("gives the library's message for a bad file, with its name as text, and goes on", async () => {
    const page = await opened();
    const whole = await simulated.detectors[0].data.toBytes("hdf5");
    await drop(page, [[`${MARKUP}.hdf5`, whole.subarray(0, 5000)]]);
    expect(await page.textContent("#file-list .fault")).toMatch(/onerror.*ends at byte 5000/);
    await start(page);
    expect(await page.textContent("#analyse-errors p")).toContain("ends at byte 5000");
    expect(await page.textContent("#file-list b")).toBe(`${MARKUP}.hdf5`);
    expect(await page.locator('img[src="x"]').count()).toBe(0);

    await page.click(".remove");
    await drop(page, [["good.hdf5", whole]]);
    await page.fill("#gps", "1126259462,4");
    await start(page);
    expect(await page.textContent("#analyse-errors p")).toContain("is not a number");
    await page.fill("#gps", String(simulated.gps));
    await start(page);
    await page.waitForSelector("#spectrum svg");
    expect(await page.textContent("#analyse-errors")).toBe("");
  });

  it("ends its workers when it is cancelled, and then analyses an event by its name", async () => {
    const page = await opened({ viewport: { width: 1000, height: 400 } });
    const { y, height } = await page.locator("#run").boundingBox();
    expect(y + height).toBeLessThanOrEqual(400);
    await page.click("#run");
    await page.waitForFunction(() => document.getElementById("fit-progress").value > 0);
    await page.getByRole("button", { name: "Cancel" }).click();
    expect(await page.textContent("#stage")).toBe("Cancelled.");
    const computing = () => page.workers().filter((worker) => !worker.url().includes("drawing"));
    await expect.poll(computing, { timeout: 30_000 }).toHaveLength(0);

    await page.check('[value="event"]');
    await page.fill("#event", "GW000001");
    await start(page);
    expect(await page.textContent("#fit-outcome p")).toContain("The signal is significant");
    expect(JSON.parse((await downloads(page, "fit")).get("result.json")).analysis.event).toBe(
      "GW000001-v1",
    );
  });

  it("offers every model", async () => {
    const offered = await (await opened()).locator("#model option").allTextContents();
    expect(offered.sort()).toEqual(Object.keys(analysisModels).sort());
  });
});
