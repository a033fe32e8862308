/** The same work in Chromium and in Node, and how the page behaves meanwhile. */

import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chromium, type Page } from "playwright-core";
import { type Measurement, median, ROOT, type Row } from "../measure.js";

const ROUNDS = 3;

/** An expression for the seconds that the simulated event's posterior takes. */
const posterior = (library: string, steps: string): string => `(async () => {
  const { WorkerPool } = await import("${library}");
  const { prepareAnalysis, sample, simulatedEvent } = await import("${steps}");
  const pool = await WorkerPool.create({ size: 2 });
  const start = performance.now();
  await sample(prepareAnalysis(simulatedEvent(), { prior: { M_c: [10, 80] } }), { pool });
  pool.dispose();
  return (performance.now() - start) / 1e3;
})()`;

async function inPage(
  view: string,
  use: (page: Page) => Promise<Measurement>,
): Promise<Measurement> {
  const executablePath = spawnSync("which", ["chromium"], { encoding: "utf8" }).stdout?.trim();
  if (!executablePath) return { note: "skipped: there is no chromium on the PATH" };
  const browser = await chromium.launch({
    executablePath,
    args: ["--disable-background-networking", "--disable-component-update", "--disable-sync"],
  });
  const server = spawn(process.execPath, ["dist/cli/main.js", "app", "--port", "0"], { cwd: ROOT });
  try {
    const url = String((await once(server.stdout, "data"))[0]).trim();
    const page = await browser.newPage({ bypassCSP: true, viewport: { width: 1440, height: 900 } });
    await page.goto(`${url}#${view}`);
    return await use(page);
  } finally {
    server.kill();
    await browser.close();
  }
}

/** Moves a slider at every frame for three seconds, and counts the redraws in one. */
async function redrawRate(): Promise<number> {
  const slider = document.getElementById("m_1") as HTMLInputElement;
  const curves = document.querySelector("#time .curve")?.parentNode as Node;
  let redraws = 0;
  new MutationObserver(() => redraws++).observe(curves, { childList: true });
  for (const start = performance.now(); performance.now() - start < 3000; ) {
    slider.valueAsNumber = 300 + 20 * Math.sin(performance.now() / 200);
    slider.dispatchEvent(new Event("input"));
    await new Promise(requestAnimationFrame);
  }
  return redraws / 3;
}

/** Runs an analysis, and gives its seconds and the longest wait of a timer that is due every 10 ms. */
function watchAnalysis(): Promise<[number, number]> {
  const [start, run] = [performance.now(), document.getElementById("run") as HTMLElement];
  let [last, longest] = [start, 0];
  run.click();
  return new Promise((resolve) => {
    setInterval(() => {
      [last, longest] = [performance.now(), Math.max(longest, performance.now() - last)];
      if (run.textContent !== "Cancel") resolve([(last - start) / 1e3, longest]);
    }, 10);
  });
}

export const browserRows: readonly Row[] = [
  {
    name: "browser: the simulated event's posterior in Chromium, 2 workers",
    measure: () =>
      inPage("analyse", async (page) => {
        const args = [
          "--input-type=module",
          "--eval",
          `console.log(await ${posterior("chirpwave", "chirpwave/analysis")})`,
        ];
        const [own, inNode]: [number[], number[]] = [[], []];
        for (let round = 0; round < ROUNDS; round++) {
          inNode.push(Number(execFileSync(process.execPath, args, { cwd: ROOT })));
          await page.reload();
          own.push(await page.evaluate(posterior("/chirpwave/index.js", "/chirpwave/analysis.js")));
        }
        const [seconds, Node] = [median(own), median(inNode)];
        return {
          seconds,
          peers: { Node },
          note: `${(seconds / Node).toFixed(2)} times Node's time`,
        };
      }),
  },
  {
    name: "page: Analyse, from the click to the last plot",
    measure: () =>
      inPage("analyse", async (page) => {
        const [seconds, longest] = await page.evaluate(watchAnalysis);
        return { seconds, note: `its own thread was held for ${longest.toFixed(0)} ms at most` };
      }),
  },
  {
    name: "page: Explore, three models under a moving slider",
    measure: () =>
      inPage("explore", async (page) => {
        await page.waitForSelector(".curve");
        return { note: `${(await page.evaluate(redrawRate)).toFixed(0)} redraws a second` };
      }),
  },
];
