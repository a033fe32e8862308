import * as fs from "node:fs";
import { hostname } from "node:os";
import { Detector, IMRPhenomD, PowerSpectrum } from "chirpwave";
import { parse } from "csv-parse/sync";
import { beforeAll, describe, expect, it } from "vitest";
import { expectWithin } from "../expectations.js";
import { eventRow, startGwosc } from "../io/gwosc-server.js";
import { chirpwave } from "../processes.js";
import { Campaign, drawn, QUICK, referenceRows, tabled, until } from "./campaigns.js";

const states = ({ tasks }) => tasks.map(({ state }) => state);
let rows;
beforeAll(async () => {
  rows = await referenceRows(drawn(4));
});

describe.concurrent("injections drawn from the prior", () => {
  it("are recovered, each with its own source and noise", () => {
    expect(rows.map(({ id }) => id)).toEqual([1, 2, 3, 4].map((n) => `injection-${n}`));
    for (const row of rows) {
      expectWithin(row.M_c, row.injected_M_c, 1.5);
      expectWithin(row.networkSnr, row.injected_snr, 4);
      expect([row.injected_q, row.significant]).toEqual([0.9, true]);
    }
    expect(new Set(rows.map((row) => row.injected_M_c)).size).toBe(4);
    const scatter = rows.map((row) => row.networkSnr - row.injected_snr);
    expect(Math.max(...scatter) - Math.min(...scatter)).toBeGreaterThan(0.3);
  });

  it("do not depend on the workers or on the other tasks, but on the seed", async () => {
    const campaign = new Campaign(drawn(2));
    await campaign.json("run", "--workers", 2);
    campaign.write({ "campaign.toml": drawn(4) });
    await campaign.expectCompletion(rows, "--workers", 2);
    const [other] = await referenceRows(drawn(1).replace("seed = 7", "seed = 8"));
    expect(other.injected_M_c).not.toBe(rows[0].injected_M_c);
  });

  it("give ln L = SNR² / 2 without noise, and an SNR that follows the given curve", async () => {
    const design = PowerSpectrum.advancedLigo();
    const louder = new PowerSpectrum({
      frequencies: design.frequencies,
      values: design.values.map((x) => 4 * x),
    });
    const [row] = await referenceRows(drawn(1, 'noise = "zero"\npsd = "curve.npz"'), {
      "curve.npz": louder.toNpz(),
    });
    expectWithin(row.injected_snr, rows[0].injected_snr / 2, 1e-6);
    expectWithin(row.logLikelihood / (row.injected_snr ** 2 / 2), 1, 2e-3);
    expectWithin(row.M_c, row.injected_M_c, 0.02);
  });

  it("are only planned by --dry-run, ten thousand too", async () => {
    const campaign = new Campaign(drawn(10_000));
    expect((await campaign.call("run", "--dry-run")).stdout).toMatch(
      /10,000 injections: injection-1,/,
    );
    expect(await campaign.json("status")).toMatchObject({ total: 10_000, pending: 10_000 });
    expect(await campaign.rows()).toEqual([]);
    expect(fs.existsSync(campaign.path("out"))).toBe(false);
  });
});

describe.concurrent("one more run completes a campaign", () => {
  async function heldAtThird() {
    const campaign = new Campaign(drawn(4));
    campaign.hold("results/injection-3");
    const run = campaign.start("run", "--workers", 1);
    return { campaign, run, pid: await campaign.held() };
  }

  it("after a task is killed, which stops no other", async () => {
    const { campaign, run, pid } = await heldAtThird();
    expect(states(await campaign.json("status"))).toEqual(["done", "done", "running", "queued"]);
    await campaign.refusal(["run"], /Another run is already working/, `process ${run.pid}`);
    process.kill(pid, "SIGKILL");
    expect((await run.ended).code).toBe(1);
    expect((await campaign.call("status")).stdout).toMatch(
      /3 done, 1 failed.*injection-3: .*killed by SIGKILL/s,
    );
    expect(await campaign.rows()).toEqual(rows.toSpliced(2, 1));
    campaign.release();
    await campaign.expectCompletion(rows);
  });

  it("after the command and its worker are killed", async () => {
    const { campaign, run, pid } = await heldAtThird();
    run.kill("SIGKILL");
    process.kill(pid, "SIGKILL");
    await run.ended;
    expect(states(await campaign.json("status"))).toEqual([
      "done",
      "done",
      "interrupted",
      "interrupted",
    ]);
    campaign.release();
    await campaign.expectCompletion(rows);
  });

  it.each(["SIGINT", "SIGKILL", "cancel"])(
    "after %s, which leaves no worker behind",
    async (how) => {
      const slow = drawn(50).replace(QUICK, "");
      const campaign = new Campaign(slow);
      const run = campaign.start("run", "--workers", 1);
      await until(() => fs.existsSync(campaign.path("out/attempts")));
      if (how === "cancel")
        expect(await campaign.json("cancel")).toMatchObject({ running: 0, queued: 0 });
      else run.kill(how);
      // The worker shares the command's standard error, so this waits for it too.
      const { code, stderr } = await run.ended;
      expect(code).toBe(how === "SIGKILL" ? how : 130);
      expect(stderr).not.toMatch(/failed|^\s+at /m);
      const { done, interrupted } = await campaign.json("status");
      expect([done + interrupted, interrupted > 40]).toEqual([50, true]);
      campaign.write({ "campaign.toml": slow.replace("count = 50", "count = 1") });
      expect(await campaign.json("run")).toMatchObject({ done: 1 });
    },
  );

  it("after a result is cut short", async () => {
    const campaign = new Campaign(drawn(2));
    await campaign.json("run");
    fs.truncateSync(
      campaign.path("out/results", fs.readdirSync(campaign.path("out/results"))[0]),
      40,
    );
    expect((await campaign.call("collect")).stderr).toMatch(/injection-1 was damaged/);
    await campaign.expectCompletion(rows.slice(0, 2));
  });
});

describe.concurrent("a folder in use", () => {
  it("refuses changed settings, and takes those that change no result", async () => {
    const files = { "curve.npz": PowerSpectrum.advancedLigo().toNpz() };
    const toml = drawn(1, 'psd = { H1 = "curve.npz" }\n');
    const campaign = new Campaign(toml, files);
    await campaign.json("run");
    for (const [from, to, words] of [
      ["seed = 7", "seed = 8", /seed was 7 and is now 8/],
      ["f-min = 30", "f-min = 31", /f-min was 30 and is now 31/],
      ["[28, 32]", "[28, 33]", /prior was \["M_c=28:32"\] and is now \["M_c=28:33"\]/],
    ]) {
      campaign.write({ "campaign.toml": toml.replace(from, to) });
      await campaign.refusal(["run"], words);
    }
    expect((await campaign.call("collect")).stderr).toMatch(/has changed since: prior was/);
    campaign.write({ "campaign.toml": `workers = 1\n${toml}[slurm]\ntime = 5` });
    fs.renameSync(campaign.folder, `${campaign.folder}-moved`);
    campaign.folder += "-moved";
    await campaign.expectCompletion(await campaign.rows());
    const { frequencies, values } = PowerSpectrum.advancedLigo();
    campaign.write({
      "curve.npz": new PowerSpectrum({ frequencies, values: values.map((x) => 2 * x) }).toNpz(),
    });
    await campaign.refusal(["run"], /psd was/);
  });

  it("lets only one of several runs begin", async () => {
    const campaign = new Campaign(drawn(1));
    campaign.hold("results/");
    const runs = [1, 2, 3].map(() => campaign.start("run"));
    await until(() => runs.filter(({ exitCode }) => exitCode === 1).length === 2);
    campaign.release();
    const ends = await Promise.all(runs.map(({ ended }) => ended));
    expect(ends.map(({ code, stderr }) => `${code} ${/Another run/.test(stderr)}`).sort()).toEqual([
      "0 false",
      "1 true",
      "1 true",
    ]);
  });

  it("believes a run on another machine until it falls silent, and no reused pid", async () => {
    const campaign = new Campaign(drawn(1));
    const own = (run, owner) => {
      fs.mkdirSync(campaign.path(`out/runs/${run}`), { recursive: true });
      campaign.write({ [`out/runs/${run}/owner.json`]: JSON.stringify(owner) });
    };
    own(1, { host: "login2", pid: 5 });
    await campaign.refusal(["run"], /process 5 on login2/);
    fs.utimesSync(campaign.path("out/runs/1/owner.json"), 1e9, 1e9);
    await campaign.json("run");
    own(3, { host: hostname(), pid: process.pid, birth: "1" });
    if (process.platform === "linux") await campaign.json("run");
  });

  it("must be a campaign's, of a known version", async () => {
    const campaign = new Campaign(drawn(1));
    fs.mkdirSync(campaign.path("out"));
    campaign.write({ "out/report.html": "mine" });
    await campaign.refusal(["run"], /no campaign's folder, and holds report.html/);
    await campaign.json("collect");
    expect(fs.readFileSync(campaign.path("out/report.html"), "utf8")).toBe("mine");
    campaign.write({ "out/campaign.json": '{ "format": "chirpwave-campaign", "version": 99 }' });
    await campaign.refusal(["status"], /version 99/, /Update chirpwave/);
  });
});

describe.concurrent("a table of events", () => {
  const GPS = 1126259462.4;
  const SOURCE = {
    M_c: 30,
    q: 0.9,
    s1_z: 0,
    s2_z: 0,
    d_L: 700,
    iota: 0.4,
    phase_c: 1,
    ra: 1,
    dec: -1,
    psi: 0.3,
    t_c: 0,
  };
  function strainOf(name) {
    const data = PowerSpectrum.advancedLigo().simulateData({
      duration: 32,
      samplingFrequency: 4096,
      startTime: 1126259446,
      seed: 1,
      name,
    });
    const injection = { waveform: new IMRPhenomD(), parameters: SOURCE, triggerTime: GPS };
    return Detector.preset(name, { data }).inject(injection).data;
  }

  it("gives what fit gives, keeps odd names as text, and lets a failed row be mended", async () => {
    const names = ["=1+1", `a "b", 'c' <i>$(d)`, "../../up", "late"];
    const tableOf = (times) =>
      `name,gps,H1,L1\n${names.map((name, row) => `"${name.replaceAll('"', '""')}",${times[row] ?? GPS},h 1.npz,=l'1.npz`).join("\n")}`;
    const campaign = new Campaign(tabled(), {
      "table.csv": tableOf({ 3: GPS + 100 }),
      "h 1.npz": strainOf("H1").toNpz(),
      "=l'1.npz": strainOf("L1").toNpz(),
      "fit.toml": `gps = ${GPS}\ninputs = { H1 = "h 1.npz", L1 = "=l'1.npz" }\n${QUICK}`,
    });
    await campaign.refusal(["run", "--dry-run"], /line 5: .*outside the data/);
    expect((await campaign.call("run")).code).toBe(1);
    expect((await campaign.call("status")).stdout).toMatch(
      /3 done, 1 failed.*late \(line 5\): .*outside the data/s,
    );
    campaign.write({ "table.csv": tableOf({ 0: GPS + 0.001 }) });
    await campaign.refusal(["run"], /=1\+1 \(line 2\), or a file that it names, has changed/);
    campaign.write({ "table.csv": tableOf({}) });
    await campaign.json("run");

    const found = await campaign.rows();
    expect(found.map(({ id }) => id)).toEqual(names);
    const table = parse(fs.readFileSync(campaign.path("out/table.csv")), { columns: true });
    expect(table.map(({ id }) => id)).toEqual(["'=1+1", ...names.slice(1)]);
    expect(table.map(({ M_c, dec }) => [Number(M_c), dec])).toEqual(
      found.map(({ M_c }) => [M_c, "-1"]),
    );
    expect(fs.readFileSync(campaign.path("out/report.html"), "utf8")).not.toContain("<i>");
    expect(fs.readdirSync(campaign.path("out/results"))).toHaveLength(4);

    const file = fs
      .readdirSync(campaign.path("out/results"))
      .find((name) => name.startsWith("late"));
    const { result } = JSON.parse(fs.readFileSync(campaign.path("out/results", file), "utf8"));
    const alone = await chirpwave(
      "fit",
      "--config",
      campaign.path("fit.toml"),
      "--seed",
      result.seed,
      "--workers",
      1,
      "--json",
    );
    expect(JSON.parse(alone.stdout)).toMatchObject(result);
    expectWithin(result.parameters.M_c, 30, 1);
  });

  it("fetches named events before any task starts, and only once", async () => {
    const files = [];
    for (const detector of ["H1", "L1"]) {
      const bytes = await strainOf(detector).toBytes("hdf5");
      files.push({ detector, event: "GW150914-v2", start: 1126259446, duration: 32, bytes });
    }
    const server = await startGwosc({
      events: [2, 3].map((version) => eventRow("GW150914", version, GPS)),
      files,
    });
    const campaign = new Campaign(tabled(), {
      "table.csv": "name,version\nGW150914,2\nGW150914,3\nGW999999,\n",
    });
    campaign.env.CHIRPWAVE_GWOSC_URL = server.url;
    expect(await campaign.json("run", "--dry-run")).toMatchObject({ toFetch: 3 });
    expect(server.requests).toEqual([]);
    campaign.hold("attempts/GW150914-v2");
    const run = campaign.start("run");
    await campaign.held();
    await server.stop();
    fs.rmSync(campaign.path("cache"), { recursive: true });
    campaign.release();
    expect((await run.ended).stdout).toMatch(
      /1 done, 2 failed.*line 3\): GWOSC has no strain.*line 4\): GWOSC has no event/s,
    );
    const [row] = await campaign.rows();
    expect(row).toMatchObject({
      id: "GW150914-v2",
      gps: GPS,
      detectors: "H1 L1",
      significant: true,
    });
    fs.rmSync(campaign.path("out/results"), { recursive: true });
    campaign.write({ "table.csv": "name,version\nGW150914,2\n" });
    await campaign.json("run");
    expect(await campaign.rows()).toEqual([row]);
  });
});
