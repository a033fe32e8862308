/** Every public function, under bad arguments. fuzz.js does the work, in processes with little memory. */

import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { expect, it } from "vitest";
import { scratchFolder } from "../processes.js";
import { publicFunctions } from "./surface.js";

const FUZZ = fileURLToPath(new URL("fuzz.js", import.meta.url));
/** 1 GiB of wasm memory, and as much heap. */
const CAPS = ["--wasm-max-mem-pages=16384", "--max-old-space-size=1024"];
/** A call that takes this long has not been refused, and will not end. */
const HUNG_MILLISECONDS = 60_000;
/** Raise FUZZ_SCALE, or change FUZZ_SEED, to search further. */
const { FUZZ_SCALE = "0.4", FUZZ_SEED = "12" } = process.env;

const cwd = scratchFolder();
const names = [...(await publicFunctions()).keys()];

it("finds functions, constructors, methods and getters of every entry point", () => {
  expect(names).toEqual(
    expect.arrayContaining([
      "whiten",
      "new Data",
      "Data.fromFile",
      "Data#fd",
      "WaveformPlan#h0",
      "pn.startx",
      "plot.plotPP",
    ]),
  );
});

it.concurrent.each([0, 1])(
  "each call gives a finite result or a ChirpwaveError, and the next good one works (half %i)",
  async (half) => {
    const own = names.filter((_, index) => index % 2 === half);
    const pattern = `^(${own.map((name) => name.replace(/[.[\]]/g, "\\$&")).join("|")})$`;
    const child = spawn(process.execPath, [...CAPS, FUZZ, pattern, FUZZ_SCALE, FUZZ_SEED], {
      cwd,
      stdio: ["ignore", "pipe", "inherit"],
    });
    const [closed, watchdog] = [
      once(child, "close"),
      setTimeout(() => child.kill("SIGKILL"), HUNG_MILLISECONDS),
    ];
    const [faults, tried] = [[], new Set()];
    let last;
    for await (const line of createInterface(child.stdout)) {
      const { name, label, fault } = JSON.parse(line);
      last = `${name}, ${label}`;
      if (fault) faults.push(`${last}: ${fault}`);
      tried.add(name);
      watchdog.refresh();
    }
    clearTimeout(watchdog);
    expect(faults).toEqual([]);
    expect(await closed, `It hung or died in ${last}`).toEqual([0, null]);
    expect([...tried]).toEqual(own);
  },
);
