import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { Campaign, tabled } from "../campaign/campaigns.js";
import { ROOT } from "../processes.js";
import { blocksOf, pages } from "./pages.js";

const { text } = pages.find(({ name }) => name === "docs/campaigns.md");

it.each([
  ["fit", blocksOf(text, "toml").join("\n")],
  ["sample", readFileSync(join(ROOT, "examples/campaigns/pp.toml"), "utf8")],
  ["sample", readFileSync(join(ROOT, "examples/campaigns/pp-precessing.toml"), "utf8")],
])("plans the example that has injections to %s", async (command, toml) => {
  expect(await new Campaign(toml).json("run", "--dry-run")).toMatchObject({ command, toDo: 100 });
});

it("takes both rows of the example of a table", async () => {
  const [table] = blocksOf(text, "csv");
  const campaign = new Campaign(tabled(""), { "table.csv": table, "H1.hdf5": "", "L1.hdf5": "" });
  expect((await campaign.json("status")).tasks).toMatchObject([
    { id: "GW150914", state: "pending" },
    { id: "my candidate", state: "pending" },
  ]);
});
