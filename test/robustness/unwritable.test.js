/** A write that fails ends each command cleanly, with nothing half written. */

import * as fs from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { drawn } from "../campaign/campaigns.js";
import { eventRow, startGwosc } from "../io/gwosc-server.js";
import {
  CAMPAIGN,
  contentOf,
  expectEnd,
  GPS,
  printers,
  root,
  start,
  WRITERS,
  withCampaign,
  withOld,
  writers,
} from "./commands.js";

describe.concurrent("a full disk", () => {
  /** No file may grow past 512 bytes, or 1024 in some shells. */
  const FULL = { before: "ulimit -f 1" };

  it.each(writers)("leaves the old files of $name", async ({ args, files }) => {
    const [cwd, old] = withOld(files);
    expectEnd(await start(cwd, args, FULL).ended, 1, /^chirpwave: .*cannot be written.*\n$/m);
    expect(contentOf(cwd)).toEqual(old);
  });

  it("stops a campaign, which goes on once there is room, and keeps its old report", async () => {
    const cwd = withCampaign(false);
    expectEnd(await start(cwd, CAMPAIGN("run"), FULL).ended, 1, /cannot be written/);
    expect(fs.readdirSync(join(cwd, "out/scratch"))).toEqual([]);
    expectEnd(await start(cwd, CAMPAIGN("run")).ended, 0);
    fs.writeFileSync(join(cwd, "out/table.csv"), "old");
    expectEnd(await start(cwd, CAMPAIGN("collect"), FULL).ended, 1, /cannot be written/);
    expect(fs.readdirSync(join(cwd, "out/scratch"))).toEqual([]);
    expect(fs.readFileSync(join(cwd, "out/table.csv"), "utf8")).toBe("old");
  });

  it.each([...printers, writers[0]])(
    "under standard output fails $name, in one line",
    async ({ args }) => {
      const { code, stderr } = await start(withCampaign(false), args, {
        before: "ulimit -f 0; exec >printed",
      }).ended;
      expectEnd({ code, stderr }, 1);
      expect(stderr.match(/The output cannot be written/g)).toHaveLength(1);
    },
  );
});

// Node's recursive mkdir never returns there.
describe.concurrent.runIf(process.platform === "linux")(
  "a place where no folder can be made",
  () => {
    const PLACE = "/proc/chirpwave/none";

    it("is refused as --out, and as a campaign's", async () => {
      const cwd = withCampaign(false);
      expectEnd(
        await start(cwd, [...WRITERS.fit[0], "--out", PLACE]).ended,
        1,
        /cannot be written/,
      );
      fs.writeFileSync(join(cwd, "campaign.toml"), drawn(1).replace('"out"', `"${PLACE}"`));
      expectEnd(await start(cwd, CAMPAIGN("run")).ended, 1, /cannot be written/);
    });

    it("is refused as the cache", async () => {
      const files = [
        {
          detector: "H1",
          event: "GW150914-v1",
          start: GPS - 16,
          duration: 32,
          bytes: Uint8Array.of(1),
        },
      ];
      const server = await startGwosc({
        events: [eventRow("GW150914", 1, GPS, { detectors: ["H1"] })],
        files,
      });
      const child = start(root, ["fit", "GW150914", "--duration", "4"], {
        env: { CHIRPWAVE_GWOSC_URL: server.url, CHIRPWAVE_CACHE: PLACE },
      });
      expectEnd(await child.ended.finally(server.stop), 1, /The cache .* cannot be written/);
    });
  },
);
