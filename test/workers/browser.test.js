import { execFileSync } from "node:child_process";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { IMRPhenomD } from "chirpwave";
import { chromium } from "playwright-core";
import { build, preview } from "vite";
import { expect, it } from "vitest";
import { BLACK_HOLES } from "../problems.js";
import { ROOT, scratchFolder } from "../processes.js";

function findChromium() {
  try {
    return execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  } catch (error) {
    if (process.env.CI) throw error;
  }
}

const [executablePath, root] = [findChromium(), scratchFolder()];

it.skipIf(!executablePath)(
  "runs a pool of Web Workers in Chromium, with Node's numbers",
  async () => {
    const batch = { ...BLACK_HOLES, q: Array.from({ length: 20 }, (_, row) => 0.3 + row / 40) };
    mkdirSync(join(root, "node_modules"));
    symlinkSync(ROOT, join(root, "node_modules/chirpwave"));
    writeFileSync(
      join(root, "index.html"),
      `<script type="module">
      import { IMRPhenomD, WorkerPool } from "chirpwave";
      window.result = WorkerPool.create({ size: 2 }).then(async (pool) => {
        const remote = await pool.load(new IMRPhenomD().plan([20, 100]));
        return [...(await remote.evaluateBatch(${JSON.stringify(batch)})).plus.re];
      });
    </script>`,
    );
    await build({ root, logLevel: "error", worker: { format: "es" } });
    const server = await preview({ root, preview: { host: "127.0.0.1", port: 0 } });
    const browser = await chromium.launch({
      executablePath,
      args: ["--disable-background-networking", "--disable-component-update", "--disable-sync"],
    });
    try {
      const page = await browser.newPage();
      await page.goto(server.resolvedUrls.local[0]);
      expect(await page.evaluate(() => window.result)).toEqual([
        ...new IMRPhenomD().evaluateBatch([20, 100], batch).plus.re,
      ]);
    } finally {
      await browser.close();
      await server.close();
    }
  },
);
