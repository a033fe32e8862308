/** The packed tarball, installed in a fresh project, in every environment that is promised. */

import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import { beforeAll, describe, expect, it } from "vitest";
import { describeBrowser, host, newPage } from "../browser.js";
import { ROOT, scratchFolder } from "../processes.js";
import { binary, fitIn, installTools, newProject, run, tool } from "./projects.js";

const folder = scratchFolder();
const project = join(folder, "project");
let packed;
let expected;

const CHECKS = {
  beforeInit: "NOT_INITIALIZED",
  growthInLoop: 0,
  hasGrown: true,
  isOldIntact: true,
  afterBadCall: ["OUT_OF_DOMAIN", true],
  afterDeath: ["WORKER_FAILED", true],
  afterDisposal: "DISPOSED",
  plot: true,
  totalMass: 40,
  isIsolated: false,
};

/** It resolves only if the program exits, with a pool that was never disposed. */
const probeWith = async (...command) =>
  JSON.parse(await run(project, [...command, "server.js"], { timeout: 60_000 }));

beforeAll(async () => {
  const pack = ["npm", "pack", "--ignore-scripts", "--json", "--pack-destination", folder];
  [packed] = JSON.parse(await run(ROOT, pack));
  await Promise.all([installTools(), newProject(project, join(folder, packed.filename))]);
  cpSync(join(ROOT, "test/package/consumer"), project, { recursive: true });
  cpSync(join(ROOT, "examples"), join(project, "examples"), { recursive: true });
  expected = await probeWith("node");
});

describe("the tarball", () => {
  it("has one wasm module, no sources and no install script", () => {
    const paths = packed.files.map(({ path }) => path);
    expect(paths.filter((path) => path.endsWith(".wasm"))).toHaveLength(1);
    expect(paths.filter((path) => /\.rs$|(?<!\.d)\.ts$/.test(path))).toEqual([]);
    const lock = readFileSync(join(project, "package-lock.json"), "utf8");
    expect(lock).not.toContain("hasInstallScript");
  });

  it("satisfies publint and @arethetypeswrong/cli", async () => {
    const tarball = join(folder, packed.filename);
    expect(await run(ROOT, [tool(".bin/publint"), "run", tarball, "--strict"])).toContain(
      "All good",
    );
    await run(ROOT, [tool(".bin/attw"), tarball, "--no-definitely-typed"]);
  });

  it.each([
    ["a server", { module: "nodenext", lib: ["es2022"], types: ["node"] }],
    ["a page", { module: "preserve", lib: ["es2022", "dom"], types: [] }],
  ])("has types that compile in a strict project for %s", async (_, settings) => {
    const strict = { strict: true, exactOptionalPropertyTypes: true, skipLibCheck: false };
    const rest = { target: "es2022", noEmit: true, typeRoots: [join(ROOT, "node_modules/@types")] };
    const config = { compilerOptions: { ...strict, ...settings, ...rest }, files: ["typed.ts"] };
    writeFileSync(join(project, "tsconfig.json"), JSON.stringify(config));
    await run(project, [join(ROOT, "node_modules/.bin/tsc")]);
  });

  it("runs `npx chirpwave fit`", async () => {
    expect(await fitIn(project)).toMatchObject({ significant: true });
  });

  const programs = readdirSync(join(ROOT, "examples")).filter((name) => name.endsWith(".js"));
  it("leaves no example without a test", () => {
    const others = readdirSync(join(ROOT, "examples"), { recursive: true }).filter(
      (name) => name.includes(".") && !programs.includes(name),
    );
    // The page is opened below, and test/docs plans the campaigns.
    expect(others.sort()).toEqual([
      join("campaigns", "pp-precessing.toml"),
      join("campaigns", "pp.toml"),
      "page.html",
    ]);
  });

  it.each(programs)("runs examples/%s", async (name) => {
    const [, printed] = readFileSync(join(ROOT, "examples", name), "utf8").match(/prints (.*)$/m);
    expect((await run(project, ["node", `examples/${name}`])).split("\n")).toContain(printed);
  });
});

describe("a pooled likelihood, HDF5 and the pool's faults", () => {
  it("in Node", () => {
    expect(expected.checks).toEqual(CHECKS);
    expect(expected.pooled).toEqual(expected.direct);
    expect(new Set(expected.pooled).size).toBe(64);
  });

  it("in Deno", async () => {
    const deno = binary("@deno", "deno");
    expect(await probeWith(deno, "run", "--allow-read")).toEqual(expected);
  });

  it("in Bun", async () => {
    expect(await probeWith(binary("@oven", "bin/bun"), "--no-install")).toEqual(expected);
  });
});

const ANY_ORIGIN = { "access-control-allow-origin": "*" };

function writePage(name, body) {
  writeFileSync(join(project, name), `<!doctype html><meta charset="utf-8">${body}`);
}

/** A page with no bundler, whose import map leads to the library at `base`. */
function writePlainPage(name, base, script) {
  const file = (entry) => `${base}node_modules/chirpwave/dist/browser/${entry}.js`;
  const imports = {
    chirpwave: file("index"),
    "chirpwave/plot": file("plot"),
    "chirpwave/pn": file("pn"),
  };
  const map = `<script type="importmap">${JSON.stringify({ imports })}</script>`;
  writePage(name, `${map}<script type="module" src="${script}"></script>`);
}

async function resultAt(url, prepare) {
  const page = await newPage();
  await prepare?.(page);
  await page.goto(url);
  const result = await page.evaluate(() => globalThis.result?.catch((error) => error.message));
  await page.close();
  return result;
}

async function webpack(entry, output) {
  const compile = promisify(createRequire(import.meta.url)(tool("webpack")));
  const path = join(project, "webpack");
  const stats = await compile({
    mode: "production",
    context: project,
    entry,
    output: { path, clean: true, ...output },
  });
  expect(stats.toJson().errors).toEqual([]);
  return path;
}

const VITES = [
  ["Vite", "vite"],
  ["Vite 7", tool("vite7/dist/node/index.js")],
];

async function viteBuild(vite, script) {
  writePage("index.html", `<script type="module" src="${script}"></script>`);
  await (await import(vite)).build({ root: project, configFile: false, logLevel: "error" });
  return join(project, "dist");
}

describeBrowser("the same in Chromium", () => {
  it("by a plain script", async () => {
    writePlainPage("plain.html", "/", "browser.js");
    expect(await resultAt(`${(await host(project)).url}plain.html`)).toEqual(expected);
  });

  it("by a plain script, with the library on another origin", async () => {
    writePlainPage("far.html", (await host(project, ANY_ORIGIN)).url, "browser.js");
    const { url, requests } = await host(project);
    expect(await resultAt(`${url}far.html`)).toEqual(expected);
    expect(requests.filter((path) => path.includes("chirpwave"))).toEqual([]);
  });

  it.each(VITES)("by the dev server of %s", async (name, vite) => {
    writePage("index.html", '<script type="module" src="browser.js"></script>');
    const server = await (await import(vite)).createServer({
      root: project,
      configFile: false,
      logLevel: "error",
      server: { host: "127.0.0.1", port: 0 },
    });
    try {
      await server.listen();
      expect(await resultAt(server.resolvedUrls.local[0]), name).toEqual(expected);
    } finally {
      await server.close();
    }
  });

  it.each(VITES)("by a build of %s", async (_, vite) => {
    expect(await resultAt((await host(await viteBuild(vite, "browser.js"))).url)).toEqual(expected);
  });

  it("by webpack, with its files on the page's origin and on another", async () => {
    const far = await host(await webpack("./browser.js"), ANY_ORIGIN);
    const { url } = await host(project);
    for (const base of ["/webpack/", far.url]) {
      writePage("webpack.html", `<script src="${base}main.js"></script>`);
      expect(await resultAt(`${url}webpack.html`)).toEqual(expected);
    }
  });
});

describeBrowser("a page", () => {
  it("loads no HDF5, plots, files or workers for a waveform", async () => {
    const site = await viteBuild("vite", "waveform.js");
    const { url, requests } = await host(site);
    expect(await resultAt(url)).toBeTypeOf("number");
    const scripts = requests.filter((path) => path.endsWith(".js"));
    const code = scripts.map((path) => readFileSync(join(site, path), "utf8")).join("");
    expect(code).toContain("IMRPhenomD");
    expect(code).not.toMatch(/HDF5|<svg|gwosc|WorkerPool/);
    expect(gzipSync(code).length).toBeLessThan(25_000);
  });

  it.each([
    [
      "SIMD",
      (page) => page.addInitScript("WebAssembly.validate = () => false"),
      /no WebAssembly SIMD.*current Chrome/,
    ],
    [
      "the wasm file",
      (page) => page.route("**/*.wasm", (route) => route.fulfill({ status: 404 })),
      /chirpwave_bg\.wasm \(HTTP status 404\).*init\(\{ wasm \}\)/,
    ],
    [
      "the worker's file",
      (page) => page.route("**/worker.js", (route) => route.fulfill({ status: 404 })),
      /dist\/browser\/worker\.js could not be loaded/,
    ],
  ])("says what to do without %s", async (_, prepare, message) => {
    writePlainPage("plain.html", "/", "browser.js");
    expect(await resultAt(`${(await host(project)).url}plain.html`, prepare)).toMatch(message);
  });

  it("runs examples/page.html", async () => {
    const page = await newPage();
    await page.goto(`${(await host(project)).url}examples/page.html`);
    await page.waitForSelector("svg path");
    expect(await page.textContent("output")).toMatch(/^SNR \d+/);
  });
});
