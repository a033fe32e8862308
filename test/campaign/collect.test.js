import * as fs from "node:fs";
import { expect, it } from "vitest";
import { Campaign, drawn } from "./campaigns.js";

it("collects more rows than fit in memory together, with the columns of all", async () => {
  const [count, campaign] = [2000, new Campaign(drawn(1))];
  await campaign.json("run");
  campaign.write({ "campaign.toml": drawn(count) });
  const { tasks } = await campaign.json("run", "--dry-run");
  const read = (name) => fs.readFileSync(campaign.path("out", name), "utf8");
  const [plan, first] = ["campaign.json", `results/${tasks[0].key}.json`].map(read).map(JSON.parse);
  campaign.write({ "out/campaign.json": JSON.stringify({ ...plan, tasks }) });
  for (const { id, key } of tasks.slice(1)) {
    const row = { ...first.row, id, bulk: id.padEnd(20_000, "x") };
    campaign.write({ [`out/results/${key}.json`]: JSON.stringify({ ...first, id, row }) });
  }
  campaign.env.NODE_OPTIONS = "--max-old-space-size=32";
  const rows = await campaign.rows();
  expect(rows.map(({ id }) => id)).toEqual(tasks.map(({ id }) => id));
  const lines = read("table.csv").trimEnd().split("\n");
  const [header, top, bottom] = [0, 1, -1].map((at) => lines.at(at).split(","));
  expect(lines).toHaveLength(count + 1);
  expect([top, bottom].map((cells) => cells[header.indexOf("bulk")])).toEqual([
    "",
    rows.at(-1).bulk,
  ]);
});
