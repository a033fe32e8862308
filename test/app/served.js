/** `chirpwave app`, running until the test file ends. */

import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { afterAll } from "vitest";
import { ROOT } from "../processes.js";

/** Resolves with the address that it prints. */
export async function served(settings = {}) {
  const args = [join(ROOT, "dist/cli/main.js"), "app", "--port", "0"];
  const server = spawn(process.execPath, args, { env: { ...process.env, ...settings } });
  afterAll(() => server.kill());
  return String((await once(server.stdout, "data"))[0]).trim();
}

export const MARKUP = `<img src=x onerror="window.isBreached=1">`;

export const redrawn = (page) => page.waitForSelector('#explore-view[aria-busy="false"]');

export const overflow = (page) =>
  page.evaluate(() => document.documentElement.scrollWidth - document.documentElement.clientWidth);
