/** Downloads that are cut, with and without a proxy. Every server here is on loopback. */

import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { Data, PowerSpectrum } from "chirpwave";
import fc from "fast-check";
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { describeBrowser, host, newPage } from "../browser.js";
import { scratchFolder } from "../data/series.js";
import { expectRejection } from "../expectations.js";
import { ROOT, script } from "../processes.js";
import { busy, cutAfter, eventRow, replyWith, stalled, startGwosc } from "./gwosc-server.js";
import { NO_PROXIES, startProxy } from "./proxy-server.js";

const scratch = scratchFolder();
const GPS = 1126259462;
const noiseOf = (seed) =>
  PowerSpectrum.advancedLigo()
    .simulateData({ duration: 32, samplingFrequency: 4096, startTime: GPS - 16, seed, name: "H1" })
    .toBytes("hdf5");
const [bytes, otherBytes] = [await noiseOf(1), await noiseOf(2)];
const events = [eventRow("GW150914", 1, GPS)];
const FILE = /^\/files/;

let [server, file, caches] = [undefined, undefined, 0];
beforeEach(async () => {
  for (const [name, value] of Object.entries(NO_PROXIES)) vi.stubEnv(name, value);
  file = { event: "GW150914-v1", detector: "H1", start: GPS - 16, duration: 32, bytes };
  server = await startGwosc({ events, files: [file] });
});
afterEach(async () => {
  vi.unstubAllEnvs();
  await server.stop();
});

async function proxyIn(variable, options, prefix = "http://") {
  const proxy = await startProxy(options);
  onTestFinished(proxy.stop);
  vi.stubEnv(variable, prefix + proxy.host);
  return proxy;
}

const newCache = () => scratch(`cache-${caches++}`);

function expectCached(cache, expected = bytes) {
  const contents = readdirSync(cache).map((name) => readFileSync(`${cache}/${name}`));
  const files = contents.filter((content) => content[0] !== "{".charCodeAt(0));
  expect(files.map((content) => content.equals(expected))).toEqual([true]);
}

async function download(more) {
  const cache = newCache();
  await Data.fromEvent("GW150914", "H1", { baseUrl: server.url, cache, ...more });
  return cache;
}

const startsOf = ({ ranges }) => ranges.map((range) => Number(/\d+/.exec(range)));

describe("a download that is cut", () => {
  const shares = fc.array(fc.double({ min: 0.001, max: 0.3, noNaN: true }), {
    minLength: 1,
    maxLength: 15,
    size: "max",
  });

  test.each([
    ["directly", false, true],
    ["from a server that gives no ETag or date", false, false],
    ["through a proxy", true, true],
  ])("at random points resumes to the same bytes, %s", async (_, isProxied, validators) => {
    const proxy = isProxied ? await proxyIn("http_proxy") : undefined;
    file.validators = validators;
    const resumes = fc.asyncProperty(shares, async (cuts) => {
      server.ranges.length = 0;
      server.mishaps.push(...cuts.map((share) => [FILE, cutAfter(share)]));
      expectCached(await download());
      const starts = startsOf(server);
      expect([server.mishaps, starts]).toEqual([[], starts.toSorted((a, b) => a - b)]);
      expect(starts.at(-1)).toBeGreaterThan(0);
    });
    await fc.assert(resumes, { numRuns: 25, seed: 17 });
    if (proxy) expect(proxy.requests.length).toBe(server.requests.length);
  });

  test("more often than there are attempts goes on, as long as it advances", async () => {
    server.mishaps.push(...Array(30).fill([FILE, cutAfter(0.05)]));
    expectCached(await download({ attempts: 3 }));
    server.mishaps.push([FILE, cutAfter(0.5)], ...Array(2).fill([FILE, busy(503)]));
    await expectRejection(download({ attempts: 3 }), "NETWORK_FAILED", "in 3 attempts");
  });

  test("keeps what it has through a silence and a busy server, and its progress only rises", async () => {
    const silent = (response) => {
      const { headers } = replyWith(file);
      stalled(response.writeHead(200, headers), file);
    };
    server.mishaps.push([FILE, silent], [FILE, busy(503)], [FILE, cutAfter(0.5)]);
    const fractions = [];
    const onProgress = ({ fraction }) => fractions.push(fraction);
    expectCached(await download({ timeout: 1, onProgress }));
    expect(startsOf(server).slice(0, 2)).toEqual([1000, 1000]);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  });

  test.each([
    ["its ETag", true],
    ["its bytes", false],
  ])("starts again if the file has changed, which shows in %s", async (_, validators) => {
    expect(otherBytes.length).toBe(bytes.length);
    file.validators = validators;
    const replace = (...call) => {
      cutAfter(0.5)(...call);
      file.bytes = otherBytes;
    };
    server.mishaps.push([FILE, replace]);
    expectCached(await download(), otherBytes);
    expect(server.ranges.length).toBe(1);
  });

  const send = ({ status, headers, body }, response) =>
    response.writeHead(status, headers).end(body);
  test.each([
    ["ignores the range", (response) => send(replyWith(file), response)],
    ["sends another range", (response) => send(replyWith(file, { range: "bytes=7-" }), response)],
    ["refuses the range", busy(416)],
  ])("starts again if the server %s", async (_, respond) => {
    server.mishaps.push([FILE, cutAfter(0.5)], [FILE, respond]);
    expectCached(await download());
    expect(server.mishaps).toEqual([]);
  });

  test("starts again if it was compressed on the way", async () => {
    const packed = (response, _, request) =>
      cutAfter(0.5)(
        response.setHeader("content-encoding", "gzip"),
        { bytes: gzipSync(bytes) },
        request,
      );
    server.mishaps.push([FILE, packed]);
    expectCached(await download());
    expect(server.ranges).toEqual([]);
  });

  test("resumes for any file that is read from an address", async () => {
    file.path = "/strain.hdf5";
    server.mishaps.push([/strain/, cutAfter(0.5)]);
    const { td } = await Data.fromFile(server.url + file.path);
    expect(Buffer.from(td.buffer).equals(Buffer.from((await Data.fromFile(bytes)).td.buffer))).toBe(
      true,
    );
    expect(server.ranges.length).toBe(1);
  });
});

describeBrowser("a page of another origin", () => {
  test("resumes too, although it sees neither Content-Range nor the ETag", async () => {
    const [site, page] = [await host(`${ROOT}dist`), await newPage()];
    onTestFinished(() => page.close());
    await page.goto(`${site.url}browser/index.js`);
    const late = (response, _, request) => {
      const { status, headers, body } = replyWith(file, request.headers);
      response.writeHead(status, headers).write(body.subarray(0, body.length >> 1));
      // The cut comes once the page has read some of the reply.
      page.waitForFunction("globalThis.fraction > 0").then(() => response.socket.end());
    };
    server.mishaps.push([FILE, late]);
    const samples = await page.evaluate(`(async () => {
      const { Data, init } = await import("${site.url}browser/index.js");
      await init();
      const onProgress = ({ fraction }) => Object.assign(globalThis, { fraction });
      const data = await Data.fromEvent("GW150914", "H1", { baseUrl: "${server.url}", onProgress });
      return data.td.join();
    })()`);
    expect(samples === (await Data.fromFile(bytes)).td.join()).toBe(true);
    expect(server.ranges.length).toBe(1);
    expect(server.requests.filter((path) => FILE.test(path)).length).toBe(2);
  });
});

describe("a proxy", () => {
  test.each([
    ["http_proxy", "http://"],
    ["HTTP_PROXY", "http://"],
    ["http_proxy", ""],
  ])("is taken from %s=%s...", async (variable, prefix) => {
    const proxy = await proxyIn(variable, {}, prefix);
    expectCached(await download());
    expect(proxy.requests).toEqual(server.requests.map((path) => `GET ${server.url}${path}`));
  });

  test.each([
    ["*", false],
    ["example.invalid, 127.0.0.1", false],
    ["127.0.0.1:PORT", false],
    ["127.0.0.0/8", false],
    ["127.0.0.1:1", true],
    ["0.0.1,10.0.0.0/8,::1,", true],
  ])("with no_proxy=%s is used: %s", async (exempt, isUsed) => {
    const proxy = await proxyIn("http_proxy");
    vi.stubEnv("no_proxy", exempt.replace("PORT", new URL(server.url).port));
    expectCached(await download());
    expect(proxy.requests.length > 0).toBe(isUsed);
  });

  test.each([
    ["gwosc.invalid", false],
    [".GWOSC.invalid", false],
    ["*.gwosc.invalid", false],
    ["osc.invalid", true],
  ])("with NO_PROXY=%s is used for www.gwosc.invalid: %s", async (exempt, isUsed) => {
    const proxy = await proxyIn("http_proxy");
    vi.stubEnv("NO_PROXY", exempt);
    const direct = fetch;
    vi.stubGlobal("fetch", (url, options) =>
      direct(url.replace("www.gwosc.invalid", "127.0.0.1"), options),
    );
    onTestFinished(() => vi.unstubAllGlobals());
    await download({ baseUrl: server.url.replace("127.0.0.1", "www.gwosc.invalid") });
    expect(proxy.requests.some((line) => line.includes("gwosc.invalid"))).toBe(isUsed);
  });

  test("is chosen anew after a redirect", async () => {
    const [proxy, mirror] = [await proxyIn("http_proxy"), await startGwosc({ files: [file] })];
    onTestFinished(mirror.stop);
    vi.stubEnv("no_proxy", new URL(server.url).host);
    const moved = (response, _, { url }) =>
      response.writeHead(302, { location: mirror.url + url }).end();
    server.mishaps.push([FILE, moved]);
    expectCached(await download());
    expect(proxy.requests).toEqual([`GET ${mirror.url}${mirror.requests[0]}`]);
  });

  test("gets the password of its address, which no message shows", async () => {
    const proxy = await proxyIn("http_proxy", { account: "me:s@cret" }, "http://me:s%40cret@");
    expectCached(await download());
    vi.stubEnv("http_proxy", `http://me:wrong@${proxy.host}`);
    const refusal = `407, through the proxy ${proxy.host}.`;
    const { message } = await expectRejection(download(), "NETWORK_FAILED", refusal);
    expect(message).not.toMatch(/wrong|attempts/);
  });

  test("that is absent, or of another kind, is named as the cause", async () => {
    const proxy = await proxyIn("http_proxy");
    await proxy.stop();
    await expectRejection(download(), "NETWORK_FAILED", /fetched: .*ECONNREFUSED.*the proxy/);
    vi.stubEnv("http_proxy", `socks5://${proxy.host}`);
    await expectRejection(download(), "NETWORK_FAILED", "fetched: http_proxy is not an http");
    expect(server.requests).toEqual([]);
  });

  test("does not keep a download from being cancelled", async () => {
    await proxyIn("http_proxy");
    const controller = new AbortController();
    server.mishaps.push([FILE, stalled]);
    const onProgress = ({ fraction, stage }) =>
      fraction === 0 && stage.startsWith("downloading") && setTimeout(() => controller.abort());
    await expectRejection(download({ signal: controller.signal, onProgress }), "ABORTED");
  });
});

/** OpenSSL makes the certificate, so that the repository holds no key. */
describe.skipIf(spawnSync("openssl", ["version"]).error)("https_proxy", () => {
  async function secureService(name) {
    const [key, cert] = [scratch(`${name}.key`), scratch(`${name}.pem`)];
    const kind = "-x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -subj /CN=test";
    const names = ["-addext", `subjectAltName=${name}`, "-keyout", key, "-out", cert];
    execFileSync("openssl", ["req", ...kind.split(" "), ...names], { stdio: "ignore" });
    const tls = { key: readFileSync(key), cert: readFileSync(cert) };
    const secure = await startGwosc({ events, files: [file], tls });
    onTestFinished(secure.stop);
    return { secure, trusting: { NODE_EXTRA_CA_CERTS: cert } };
  }

  /** In a process of its own, since Node reads its certificates when it starts. */
  const downloadApart = (options, env) =>
    script(
      `import { Data, init } from "chirpwave";
      await init();
      await Data.fromEvent("GW150914", "H1", ${JSON.stringify(options)});`,
      { env: { ...process.env, ...env } },
    );

  test("is a tunnel, through which a download resumes wherever that breaks", async () => {
    const { secure, trusting } = await secureService("IP:127.0.0.1");
    const proxy = await proxyIn("https_proxy");
    const cuts = fc.sample(fc.integer({ min: 20_000, max: 90_000 }), { numRuns: 99, seed: 17 });
    proxy.cuts.push(...cuts);
    const cache = newCache();
    expect(await downloadApart({ baseUrl: secure.url, cache }, trusting)).toMatchObject({
      code: 0,
    });
    expectCached(cache);
    expect(secure.ranges.length).toBeGreaterThan(10);
    expect(proxy.requests).toEqual(
      secure.requests.map(() => `CONNECT ${new URL(secure.url).host}`),
    );
  });

  test("leaves the server's certificate to be checked, against the server's name", async () => {
    const { secure, trusting } = await secureService("DNS:gwosc.invalid");
    await proxyIn("https_proxy");
    const ask = async (host, env) => {
      Object.assign(file, { path: "/H1.hdf5", url: `http://${host}/H1.hdf5` });
      const options = { baseUrl: secure.url.replace("127.0.0.1", host), cache: false };
      return (await downloadApart(options, env)).stderr;
    };
    expect(await ask("gwosc.invalid", trusting)).toBe("");
    expect(await ask("gwosc.invalid", {})).toMatch(/fetched: self.signed certificate/);
    expect(await ask("other.invalid", trusting)).toMatch(/fetched: .*does not match/);
  });

  test("is not used for http", async () => {
    const proxy = await proxyIn("https_proxy");
    expectCached(await download());
    expect(proxy.requests).toEqual([]);
  });
});
