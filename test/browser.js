/** Real Chromium, and a plain file server, for the tests of the package and of the page. */

import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { chromium } from "playwright-core";
import { afterAll, describe } from "vitest";

function findChromium() {
  try {
    return execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  } catch (error) {
    if (process.env.CI) throw error;
  }
}

const executablePath = findChromium();
let launched;
afterAll(async () => (await launched)?.close());

/** A suite that is reported as skipped where there is no Chromium. */
export const describeBrowser = describe.skipIf(!executablePath);

/** A tab of its own that can reach no host but this one. `faults` gathers what it did not catch. */
export async function newPage(options) {
  launched ??= chromium.launch({
    executablePath,
    args: [
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ],
  });
  const page = await (await launched).newPage(options);
  page.faults = [];
  page.on("pageerror", (error) => page.faults.push(error.message));
  return page;
}

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };

/** Serves a folder as the simplest host would: no wasm type, no charset, no isolation. */
export async function host(folder, headers = {}) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const path = new URL(request.url, "http://host").pathname.replace(/\/$/, "/index.html");
    requests.push(path);
    const content = await readFile(join(folder, path)).catch(() => undefined);
    const type = TYPES[extname(path)] ?? "application/octet-stream";
    response.writeHead(content ? 200 : 404, { "content-type": type, ...headers }).end(content);
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  return { url: `http://127.0.0.1:${server.address().port}/`, requests };
}
