/** `chirpwave app`: the page, served on loopback or written out for any host. */

import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";
import { Command } from "commander";
import { note } from "../shell/terminal.js";
import { mistake, wholeOf } from "../shell/values.js";
import { OutputFolder } from "./output.js";

type Files = ReadonlyMap<string, Uint8Array>;

interface Flags {
  readonly port?: string;
  readonly out?: string;
  readonly overwrite?: boolean;
}

const DEFAULT_PORT = 5914;
const LIBRARY = "chirpwave";
const TYPES: Readonly<Record<string, string>> = {
  ".css": "text/css; charset=utf-8",
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".json": "application/json",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

function filesOf(built: string): Map<string, Uint8Array> {
  const folder = new URL(`../${built}/`, import.meta.url);
  return new Map(readdirSync(folder).map((name) => [name, readFileSync(new URL(name, folder))]));
}

function pageFiles(): Files {
  const settings = { gwosc: process.env.CHIRPWAVE_GWOSC_URL || undefined };
  return filesOf("app").set("settings.json", Buffer.from(JSON.stringify(settings)));
}

/** A request can only choose among files that are already in memory: it never names a path. */
function answering(page: Files, library: Files): RequestListener {
  const routes = new Map<string, Uint8Array>([
    ...[...page].map(([name, bytes]) => [`/${name}`, bytes] as const),
    ...[...library].map(([name, bytes]) => [`/${LIBRARY}/${name}`, bytes] as const),
  ]);
  return ({ method, url = "" }, response) => {
    const path = url.replace(/\?.*/s, "").replace(/^\/$/, "/index.html");
    const bytes = routes.get(path);
    if (method !== "GET" && method !== "HEAD")
      response.writeHead(405, { allow: "GET, HEAD" }).end();
    else if (!bytes) response.writeHead(404).end();
    else {
      response.writeHead(200, {
        "content-type": TYPES[extname(path)] ?? "text/plain; charset=utf-8",
        "content-length": bytes.length,
        "cache-control": "no-cache",
        "x-content-type-options": "nosniff",
      });
      response.end(bytes);
    }
  };
}

async function listen(listener: RequestListener, port: number): Promise<number> {
  const server = createServer(listener);
  try {
    await once(server.listen(port, "127.0.0.1"), "listening");
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw mistake(
      `Port ${port} cannot be used (${code}).`,
      "Give another with --port, or 0 for any.",
    );
  }
  return (server.address() as AddressInfo).port;
}

async function serve(page: Files, library: Files, port: string | undefined): Promise<void> {
  const listener = answering(page, library);
  const used = await (port === undefined
    ? listen(listener, DEFAULT_PORT).catch(() => listen(listener, 0))
    : listen(listener, wholeOf("--port", port, 0, 65535)));
  process.stdout.write(`http://127.0.0.1:${used}/\n`);
  note("Open that address in a browser. Ctrl-C stops the server.");
}

async function write(page: Files, library: Files, out: string, overwrite: boolean): Promise<void> {
  if (out === "") throw mistake("--out is empty.", "Give a folder.");
  const inner = [...library].map(([name, bytes]) => [join(LIBRARY, name), bytes] as const);
  const files = new Map([...inner, ...page]);
  const folder = OutputFolder.claim(out, overwrite, [...page.keys()]);
  OutputFolder.claim(join(out, LIBRARY), overwrite, [...library.keys()]);
  await folder.write(files, "the page and the library");
  note("Serve that folder by HTTP, from any path.");
}

async function run({ port, out, overwrite = false }: Flags): Promise<void> {
  if (out !== undefined && port !== undefined)
    throw mistake("Both --out and --port are given.", "Give one of them.");
  const page = pageFiles();
  const library = filesOf("browser");
  await (out === undefined ? serve(page, library, port) : write(page, library, out, overwrite));
}

export function appCommand(): Command {
  return new Command("app")
    .description("explore waveforms and analyse strain in a browser")
    .option("--port <n>", `on 127.0.0.1 (default: ${DEFAULT_PORT}, or any that is free)`)
    .option("--out <dir>", "write the page there as static files, and serve nothing")
    .option("--overwrite", "replace the files that are already there")
    .action(run);
}
