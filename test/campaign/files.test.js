/** The table and the TOML file. They are read in this process, since there are many cases. */

import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { readCampaign } from "../../dist/campaign/file.js";
import { planOf } from "../../dist/campaign/plan.js";
import { expectRejection } from "../expectations.js";
import { table } from "../io/files.js";
import { dataFile, describeShared } from "../shared.js";
import { Campaign, drawn, tabled } from "./campaigns.js";

const read = (toml, files) => readCampaign(new Campaign(toml, files).path("campaign.toml"), {});
const planFor = async (text, more = "") => planOf(await read(tabled(more), { "table.csv": text }));
const faultsOf = async (text) => (await expectRejection(planFor(text), "INVALID_FILE")).details;

const NAMES = ["id", "m_1", "m_2", "s1_z", "d_L", "dec", "gps"];
const ROWS = [
  ["première", 36.5, 29.125, -0.25, 1250.5, -1.2108, 1126259462.4],
  ["second", 12, 9.5, 0, 410, 0.3, 1187008882],
];
const sheet = (delimiter, cell) => table([NAMES, ...ROWS], delimiter, cell);
const withComma = (value) => String(value).replace(".", ",");
const grouped = (locale) => (value) => value.toLocaleString(locale, { maximumFractionDigits: 4 });

describe("a table", () => {
  it.each(
    Object.entries({
      commas: sheet(","),
      "commas and spaces": sheet(", "),
      tabs: sheet("\t"),
      "aligned columns": sheet("", (value) => String(value).padStart(14)),
      "quoted cells": sheet(",", (value) => `"${value}"`),
      "decimal commas": `sep=;\r\n${sheet(";", withComma).replaceAll("\n", "\r\n")}`,
      "decimal commas in quotes": sheet(",", (value) => `"${withComma(value)}"`),
      "English thousands": sheet("\t", grouped("en")),
      "German thousands": sheet(";", grouped("de")),
      "French thousands": sheet(";", grouped("fr")),
      "true minus signs": sheet(",").replaceAll("-", "\u2212"),
      "a title, comments and empty rows": `Event list, final\nname,Ada\n\n${sheet(",").replaceAll("\n", "\n,,,\n# it's \"odd\n")}`,
      "a header in a comment": `# ${sheet(" ")}`,
      "loose headings": sheet(",").replace("id,m_1,m_2,s1_z,d_L", " ID ,M1,m 2,S1z,dL"),
      "units in the headings": sheet(",").replace(
        NAMES.join(),
        "id,m_1 (M_sun),m_2 [M☉],s1_z (-),d_L (Mpc),dec [rad],GPS (s)",
      ),
      "an index column and trailing separators": sheet(",")
        .replace(/^(?=.)/gm, ",")
        .replaceAll("\n", ",,\n"),
      "CR alone and a mark": `\ufeff${sheet(",").replaceAll("\n", "\r")}`,
      "UTF-16": Buffer.from(`\ufeff${sheet("\t")}`, "utf16le"),
      "Windows-1252": Buffer.from(sheet(";"), "latin1"),
    }),
  )("is read with %s", async (_, text) => {
    const { tasks } = await planFor(text);
    expect(tasks.map(({ id, injection, settings }) => ({ id, ...injection, ...settings }))).toEqual(
      ROWS.map((row) => Object.fromEntries(NAMES.map((name, column) => [name, row[column]]))),
    );
  });

  it("has each bad row reported by its line", async () => {
    const rows = [
      ['"two\nlines",30,20,0,,', undefined],
      ["a,30,twenty,0,,", /^line 5: m_2 is "twenty"/],
      ["b,30,,0,,", /^line 6: m_2 is empty/],
      ["c,30,20,1.5,,", /^line 7: .*s1_z/],
      ["d,30,20", /^line 8: It has 3 cells, and the header has 6/],
      ["C,30,20,0,,", /^line 9: .*also that of line 7/],
      ["e,30,20,0,1.12626E+09,", /^line 10: .*lost its last digits/],
      ["f,30,20,0,,Mc=1:2", /^line 11: .*Mc/],
      ['g,"1,200",20,0,,', /^line 12: .*thousands or decimals/],
      ["Total,60,40,0,,", /^line 13: .*summary/],
    ];
    expect(
      await faultsOf(`A title\nid,m_1,m_2,s1_z,gps,prior\n${rows.map(([row]) => row).join("\n")}`),
    ).toEqual(rows.slice(1).map(([, pattern]) => expect.stringMatching(pattern)));
    expect(
      await faultsOf("name,gps,H1\nfirst,1126259462.4,\nsecond,5,none.hdf5\nthird,,table.csv"),
    ).toEqual(
      [
        /^line 2: .*no strain files/,
        /^line 3: .*none.hdf5 does not exist/,
        /^line 4: .*no GPS time/,
      ].map((own) => expect.stringMatching(own)),
    );
  });

  it("with a bad row starts nothing", async () => {
    const campaign = new Campaign(tabled(), { "table.csv": "m_1,m_2\n30,20\n30,-20\n" });
    await campaign.refusal(["run"], /1 bad row/, /^ {2}line 3: .*m_2/m);
    expect(() => campaign.stamps()).toThrow(/ENOENT/);
  });

  it("that gets a bad row after a run is a warning of status", async () => {
    const campaign = new Campaign(tabled(), { "table.csv": "m_1,m_2\n36,33\n" });
    await campaign.json("run");
    campaign.write({ "table.csv": "m_1,m_2\n36,-33\n" });
    const { stderr } = await campaign.call("status");
    expect(stderr).toMatch(/has changed since: .*table\.csv has 1 bad row\.$/m);
  });

  it.each([
    ["", /no header/],
    ["mass,spin\n1,2", /no header/],
    ["m_1,m_2\n", /0 rows/],
    ["m_1,m_2,M1\n1,2,3", /two columns for m_1/],
    ["m_1,m_2,dec (deg)\n30,20,1", /"dec \(deg\)" is not in the unit of dec, which takes radians/],
    ["m_1,m_2,d_L [Gpc]\n30,20,1", /takes Mpc/],
    ["m_1 (source),m_2 (source)\n30,20", /takes solar masses/],
    ['id,m_1,m_2\na,1,2\n"b,3,4\n', /line 3: A quote is not closed/],
    ["PK\x03\x04\0\0m_1", /not text/],
  ])("is refused if it is %j", async (text, pattern) => {
    await expect(planFor(text)).rejects.toThrow(pattern);
  });

  it("tells what is drawn, unused, or outside the prior", async () => {
    const { warnings, ignored } = await planFor("m_1,m_2,distance\n30,20,400\n1.4,1.4,40");
    expect(ignored).toEqual(["distance"]);
    expect(warnings).toEqual([
      expect.stringMatching(/no .*d_L.* drawn.*not used: distance\./),
      expect.stringMatching(/outside the prior.*line 3\)/),
    ]);
  });
});

describeShared("GWOSC's own export", () => {
  it("gives one task for each version of an event, and a warning for the neutron stars", async () => {
    const text = readFileSync(dataFile("gwosc/event-versions.csv"), "utf8");
    const rows = text
      .trim()
      .split(/\r?\n/)
      .slice(1)
      .map((line) => line.split(","));
    const { tasks, warnings } = await planFor(text);
    expect(tasks.map(({ id, event, settings }) => [id, event, settings.gps])).toEqual(
      rows.map(([, id, gps]) => [id, id, Number(gps)]),
    );
    expect(warnings).toEqual([expect.stringMatching(/outside the prior.*\(line 2, /)]);
  });
});

describe("a campaign's file", () => {
  it.each([
    [drawn(1).replace('"fit"', '"plot"'), /command is "plot"/],
    [drawn(0), /injections.count is 0/],
    [drawn(1e6 + 1), /from 1 to 1000000/],
    [drawn(1, 'table = "a.csv"'), /both a table and injections/],
    ['command = "fit"', /neither a table nor injections/],
    [drawn(1, "sede = 3"), /no setting "sede"/],
    [drawn(1, "f_min = 3"), /f-min twice/],
    [drawn(1, 'detectors = ["H1", "X9"]'), /detectors is/],
    [drawn(1, 'model = "SEOB"'), /no model "SEOB"/],
    [drawn(1).replace('"out"', '"runs\\new"'), /single quotes/],
    [drawn(1, "[slurm]\nseed = 1"), /\[slurm\] has no setting "seed"/],
    [drawn(1, '[slurm]\ntime = "2h"'), /slurm.time is 2h/],
    [drawn(1, '[slurm]\nmemory = "1.5G"'), /slurm.memory/],
    [drawn(1, '[slurm]\naccount = "a\\nb"'), /slurm.account/],
    [drawn(1, '[slurm]\noptions = ["--array=1"]'), /the campaign decides/],
    [drawn(1, "[slurm"), /line \d+/],
  ])("is refused with its cause (%#)", async (toml, pattern) => {
    await expect(read(toml).then(planOf)).rejects.toThrow(pattern);
  });

  it.each([
    ["90", "90", 5400],
    ['"1:30"', "1:30", 90],
    ["02:00:05", "02:00:05", 7205],
    ['"1-12"', "1-12", 129_600],
    ['"1-0:30"', "1-0:30", 88_200],
  ])("takes the time %s as Slurm does", async (typed, passed, seconds) => {
    const { slurm } = await read(drawn(1, `[slurm]\ntime = ${typed}`));
    expect(slurm).toMatchObject({ seconds, flags: [`--time=${passed}`, "--mem=2G"] });
  });
});
