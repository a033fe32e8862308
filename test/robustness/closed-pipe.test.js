/** A reader that goes away costs no command its files. */

import * as fs from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import {
  CAMPAIGN,
  contentOf,
  expectEnd,
  printers,
  start,
  withCampaign,
  withOld,
  writers,
} from "./commands.js";

describe.concurrent("a closed pipe", () => {
  function unheard(cwd, args) {
    const child = start(cwd, args);
    child.stdout.destroy();
    child.stderr.destroy();
    return child.ended;
  }

  it.each(writers)("does not keep $name from writing its files", async ({ args, files }) => {
    const [cwd] = withOld(files);
    expectEnd(await unheard(cwd, args), 0);
    expect(Object.keys(contentOf(cwd))).toEqual(files);
    expect(Object.values(contentOf(cwd))).not.toContain("old");
  });

  it("does not stop a campaign", async () => {
    const cwd = withCampaign(false);
    expectEnd(await unheard(cwd, CAMPAIGN("run")), 0);
    expect(fs.readdirSync(join(cwd, "out/results"))).toHaveLength(1);
  });

  it.each(printers)("is no fault of $name", async ({ args }) => {
    const child = start(withCampaign(true), args);
    child.stdout.destroy();
    expectEnd(await child.ended, 0, /^$/);
  });
});
