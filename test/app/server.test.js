import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { expect, it } from "vitest";
import { describeBrowser, host, newPage } from "../browser.js";
import { chirpwave, ROOT, scratchFolder } from "../processes.js";
import { redrawn, served } from "./served.js";

const [url, folder] = [new URL(await served()), scratchFolder()];

/** Unlike `fetch`, it sends the path as it is. */
const statusOf = (path, method = "GET") =>
  new Promise((resolve, reject) => {
    const options = { host: url.hostname, port: url.port, path, method };
    request(options, (response) => resolve(response.resume().statusCode))
      .on("error", reject)
      .end();
  });

it("serves the page and the library on loopback", async () => {
  expect(url.hostname).toBe("127.0.0.1");
  expect(await (await fetch(`${url}?any`)).text()).toContain("<title>chirpwave</title>");
  const wasm = await fetch(`${url}chirpwave/chirpwave_bg.wasm`);
  expect(wasm.headers.get("content-type")).toBe("application/wasm");
  expect(WebAssembly.validate(await wasm.arrayBuffer())).toBe(true);
});

it.each([
  "/../index.js",
  "/../../package.json",
  "/chirpwave/../../cli/main.js",
  "/%2e%2e/%2e%2e/package.json",
  "/..%2f..%2fpackage.json",
  "/..\\..\\package.json",
  `/${ROOT}package.json`,
  "/chirpwave/",
  "/index.html%00",
  "/%",
  "/__proto__",
])("serves nothing at %s", async (path) => {
  expect(await statusOf(path)).toBe(404);
});

it("takes no uploads", async () => {
  expect([await statusOf("/", "POST"), await statusOf("/", "HEAD")]).toEqual([405, 200]);
});

it.each([
  [["--port", url.port], /cannot be used \(EADDRINUSE\).*--port/],
  [["--port", "70000"], /0 to 65535/],
  [["--out", join(ROOT, "package.json/site")], /package\.json/],
])("refuses bad flags, with a remedy: %#", async (flags, words) => {
  const { code, stderr } = await chirpwave("app", ...flags);
  expect([code, stderr]).toEqual([1, expect.stringMatching(words)]);
});

it("replaces a folder's own index.html only when it is told to", async () => {
  const index = join(folder, "index.html");
  writeFileSync(index, "mine");
  const { code, stderr } = await chirpwave("app", "--out", folder);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/has index\.html.*--overwrite/)]);
  expect(readFileSync(index, "utf8")).toBe("mine");
  expect((await chirpwave("app", "--out", folder, "--overwrite")).code).toBe(0);
  expect(readFileSync(index, "utf8")).toContain("<title>chirpwave</title>");
});

describeBrowser("--out", () => {
  it("writes the files that it serves, which work under any path of a plain host", async () => {
    const site = join(folder, "some/where");
    expect((await chirpwave("app", "--out", site)).code).toBe(0);
    for (const name of readdirSync(site, { recursive: true }).filter((own) => own.includes("."))) {
      const sent = Buffer.from(await (await fetch(url + name)).arrayBuffer());
      expect(sent.equals(readFileSync(join(site, name))), name).toBe(true);
    }
    const page = await newPage();
    await page.goto(`${(await host(folder)).url}some/where/`);
    await redrawn(page);
    expect(await page.locator(".curve").count()).toBe(6);
  });
});
