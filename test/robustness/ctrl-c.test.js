/** Ctrl-C ends each command cleanly, with nothing half written. */

import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { Campaign, drawn, until } from "../campaign/campaigns.js";
import { eventRow, stalled, startGwosc } from "../io/gwosc-server.js";
import {
  CAMPAIGN,
  contentOf,
  expectEnd,
  GPS,
  printers,
  start,
  strain,
  withCampaign,
  withOld,
  writers,
} from "./commands.js";

/** Has the command send itself SIGINT as it opens its first file aside, but for a checkpoint. */
const INTERRUPTING = {
  env: { NODE_OPTIONS: `--import=${new URL("interrupt.js", import.meta.url)}` },
};

describe.concurrent("Ctrl-C", () => {
  it.each(writers)("while $name writes leaves the old files", async ({ args, files }) => {
    const [cwd, old] = withOld(files);
    expectEnd(await start(cwd, args, INTERRUPTING).ended, 130, /Cancelled/);
    expect(contentOf(cwd)).toEqual(old);
  });

  it.each(writers.slice(0, 2))("while $name works on a pool ends it", async ({ args, files }) => {
    const [cwd, old] = withOld(files);
    const child = start(cwd, [
      ...args,
      "--workers",
      "2",
      "--prior",
      "M_c=15:60",
      "--prior",
      "q=0.2:1",
    ]);
    child.stderr.on(
      "data",
      (text) => /% (?!read)/.test(text) && !child.killed && child.kill("SIGINT"),
    );
    expectEnd(await child.ended, 130, /Cancelled/);
    expect(contentOf(cwd)).toEqual(old);
  });

  it("ends the page's server", async () => {
    const child = start(withOld([])[0], ["app", "--port", "0"]);
    child.stdout.once("data", () => child.kill("SIGINT"));
    expectEnd(await child.ended, "SIGINT");
  });

  it("while collect writes lets it finish", async () => {
    const cwd = withCampaign(true);
    expectEnd(await start(cwd, CAMPAIGN("collect"), INTERRUPTING).ended, 0, /SIGINT sent/);
    expect(fs.readdirSync(join(cwd, "out/scratch"))).toEqual([]);
    expect(fs.readFileSync(join(cwd, "out/report.html"), "utf8")).toMatch(/<\/html>\n$/);
  });

  it("while status waits for its file ends it, and changes nothing", async () => {
    const cwd = withCampaign(true);
    const [old, path] = [contentOf(cwd), join(cwd, "pipe")];
    execFileSync("mkfifo", [path]);
    const child = start(cwd, ["campaign", "status", "pipe"]);
    // This opens only once the command has the other end.
    const pipe = await fs.promises.open(path, "w");
    child.kill("SIGINT");
    expectEnd(await child.ended.finally(() => pipe.close()), "SIGINT", /^$/);
    expect(contentOf(cwd)).toEqual(old);
  });

  it("while cancel waits for a run ends it, and the run still stops", async () => {
    const campaign = new Campaign(drawn(20));
    campaign.hold("results");
    const run = campaign.start("run", "--workers", 1);
    await campaign.held();
    run.kill("SIGSTOP");
    try {
      const cancel = campaign.start("cancel");
      await until(() => fs.existsSync(campaign.path("out/runs/1/cancelled")));
      cancel.kill("SIGINT");
      expectEnd(await cancel.ended, "SIGINT", /^$/);
    } finally {
      run.kill("SIGCONT");
      campaign.release();
    }
    expectEnd(await run.ended, 130, /Cancelled/);
    const { done, interrupted } = await campaign.json("status");
    expect([done + interrupted, interrupted > 0]).toEqual([20, true]);
  });

  it("during a download leaves no part of it in the cache", async () => {
    const file = {
      detector: "H1",
      event: "GW150914-v1",
      start: GPS - 16,
      duration: 32,
      bytes: await strain.toBytes("hdf5"),
    };
    const server = await startGwosc({
      events: [eventRow("GW150914", 1, GPS, { detectors: ["H1"] })],
      files: [file],
    });
    const [cwd] = withOld([]);
    const child = start(cwd, ["fit", "GW150914", "--duration", "4"], {
      env: { CHIRPWAVE_GWOSC_URL: server.url, CHIRPWAVE_CACHE: "out" },
    });
    server.mishaps.push([
      /hdf5$/,
      (response) => [stalled(response, file), setTimeout(() => child.kill("SIGINT"), 300)],
    ]);
    expectEnd(await child.ended.finally(server.stop), 130, /Cancelled/);
    for (const list of Object.values(contentOf(cwd))) expect(JSON.parse(list).version).toBe(1);
  });

  it.each(printers.slice(0, 3))(
    "ends $name, which has no files to mind",
    async ({ name, args }) => {
      const [cwd] = withOld([]);
      // Each is kept waiting: by a reader that does not read, or a writer that does not write.
      const more = { waveform: ["--f-min", "4"], snr: ["--psd", "pipe"], info: ["pipe"] }[name];
      const child = start(cwd, [...args, ...more], { before: "mkfifo pipe; exec 3<>pipe >pipe" });
      setTimeout(() => child.kill("SIGINT"), 1500);
      expectEnd(await child.ended, "SIGINT", /^$/);
    },
  );
});
