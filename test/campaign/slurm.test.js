/** Against a real Slurm, which `scripts/slurm.sh npx vitest run test/campaign` starts. */

import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { beforeAll, describe, expect, it } from "vitest";
import { Campaign, drawn, referenceRows, sampled, until } from "./campaigns.js";

const hasSlurm = Boolean(process.env.CHIRPWAVE_TEST_SLURM);
if (!hasSlurm && process.env.CI) throw new Error("CI runs the tests under scripts/slurm.sh");

const SLURM = ["--executor", "slurm"];
const WAIT = [...SLURM, "--wait"];
const onSlurm = (settings) => drawn(6, `[slurm]\nmemory = "500M"\n${settings}`);
const states = ({ tasks }) => tasks.map(({ state }) => state);
const squeue = (...flags) =>
  execFileSync("squeue", ["--noheader", "--states=all", ...flags], { encoding: "utf8" }).trim();
const arraysOf = ({ stderr }) => [...stderr.matchAll(/job array (\d+)/g)].map(([, id]) => id);
const namesOf = (campaign, run) =>
  fs
    .readdirSync(campaign.path(`out/runs/${run}`))
    .flatMap((name) => /^chirpwave-\w+(?=\.sh)/.exec(name) ?? []);

/** Puts a script before the real command of that name. */
function intercept(campaign, name, script) {
  fs.mkdirSync(campaign.path("bin"), { recursive: true });
  fs.writeFileSync(campaign.path("bin", name), `#!/bin/sh\nPATH=\${PATH#*:}\n${script}\n`, {
    mode: 0o755,
  });
  campaign.env.PATH = `${campaign.path("bin")}:${process.env.PATH}`;
}

it("explains a missing sbatch", async () => {
  const campaign = new Campaign(drawn(1));
  campaign.env.PATH = campaign.folder;
  await campaign.refusal(["run", ...SLURM], /sbatch is not on the PATH/, /--executor local/);
  expect(await campaign.json("run")).toMatchObject({ done: 1 });
});

describe.skipIf(!hasSlurm).concurrent("on Slurm", () => {
  let rows;
  beforeAll(async () => {
    rows = await referenceRows(drawn(6));
  });

  /** One job of three tasks is done, and the other is held in its second. */
  async function heldAtFifth(settings = "") {
    const campaign = new Campaign(onSlurm(`tasks-per-job = 3\nmax-running = 1\n${settings}`));
    campaign.hold("results/injection-5");
    const submitted = await campaign.call("run", ...SLURM);
    expect(submitted.code, submitted.stderr).toBe(0);
    return { campaign, pid: await campaign.held(), id: arraysOf(submitted)[0] };
  }

  it("one more run completes a job that ran out of time", async () => {
    const { campaign, id } = await heldAtFifth("time = 1");
    await until(async () => {
      await new Promise((resolve) => setTimeout(resolve, 1000));
      return squeue(`--jobs=${id}_1`, "--format=%T") === "TIMEOUT";
    });
    const timedOut =
      /4 done, 2 interrupted.*injection-5, injection-6: Its Slurm job ran out of time/s;
    expect((await campaign.call("status")).stdout).toMatch(timedOut);
    // Once the controller has forgotten the job, its log tells the same.
    intercept(campaign, "squeue", "true");
    expect((await campaign.call("status")).stdout).toMatch(timedOut);
    fs.rmSync(campaign.path("bin/squeue"));
    campaign.release();
    await campaign.expectCompletion(rows, ...WAIT);
  });

  it("results are those of a local run, in arrays within the limit and under one cap", async () => {
    const campaign = new Campaign(
      onSlurm(
        'tasks-per-job = 1\nmax-running = 1\npartition = "main"\naccount = "gw"\ntime = "0:05:00"\noptions = ["--comment=a b"]',
      ),
      {},
      `=a b'"$(touch x)%a-`,
    );
    campaign.env.SQUEUE_PARTITION = "closed";
    campaign.hold("results/injection-1");
    const ids = arraysOf(await campaign.call("run", ...SLURM));
    await campaign.held();
    expect(
      squeue("--array", `--jobs=${ids}`, "--sort=i", "--format=%T %P %a %l %m %k")
        .split("\n")
        .sort(),
    ).toEqual(
      [...Array(5).fill("PENDING"), "RUNNING"].map((state) => `${state} main gw 5:00 500M a b`),
    );
    expect(ids).toHaveLength(2);
    expect(states(await campaign.json("status"))).toEqual(["running", ...Array(5).fill("queued")]);
    expect(arraysOf(await campaign.call("run", ...SLURM))).toEqual([]);
    await campaign.refusal(["run"], /Slurm still holds 6 tasks/);
    campaign.release();
    expect(await campaign.json("run", ...WAIT)).toMatchObject({ done: 6 });
    expect(await campaign.rows()).toEqual(rows);
    const logs = fs
      .readdirSync(campaign.path("out/runs/1"))
      .filter((name) => name.endsWith(".log"));
    expect(
      logs.map((name) => fs.readFileSync(campaign.path("out/runs/1", name), "utf8")).sort(),
    ).toEqual(rows.map(({ id }) => `${id}: done\n`));
  });

  it("posteriors are those of a local run", async () => {
    const campaign = new Campaign(sampled(2, '[slurm]\nmemory = "500M"\ntasks-per-job = 1'));
    await campaign.json("run", ...WAIT);
    expect(await campaign.rows()).toEqual(await referenceRows(sampled(2)));
  });

  it("short tasks share one job, in a folder with a backslash too", async () => {
    const campaign = new Campaign(onSlurm(""), {}, "back\\slash-");
    const { code, stderr } = await campaign.call("run", ...WAIT);
    expect([code, stderr]).toEqual([0, expect.stringContaining("1 job of up to 6 tasks")]);
    expect(await campaign.rows()).toEqual(rows);
  });

  it("one more run completes a task that was killed, which stops no other", async () => {
    const { campaign, pid } = await heldAtFifth();
    process.kill(pid, "SIGKILL");
    campaign.release();
    await until(() => campaign.stamps().length === 5);
    expect((await campaign.json("status")).tasks[4]).toMatchObject({
      state: "failed",
      message: expect.stringContaining("SIGKILL"),
    });
    const before = campaign.stamps();
    expect(await campaign.json("run", ...WAIT)).toMatchObject({ done: 6 });
    expect([await campaign.rows(), campaign.stamps()]).toEqual([
      rows,
      expect.arrayContaining(before),
    ]);
  });

  it.each(["scancel", "cancel"])("one more run completes a job after %s", async (how) => {
    const { campaign, id } = await heldAtFifth();
    if (how === "scancel") execFileSync("scancel", [id]);
    else
      expect((await campaign.call("cancel")).stdout).toMatch(
        /4 done, 2 interrupted.*was cancelled/s,
      );
    // The held process stays stuck, and Slurm takes its KillWait to be rid of it.
    campaign.env.GATE = campaign.path("open");
    await campaign.expectCompletion(rows, ...(how === "scancel" ? WAIT : []));
  });

  it("one more run completes a submission that was killed, and doubles none of it", async () => {
    const campaign = new Campaign(onSlurm("tasks-per-job = 1"));
    campaign.hold("results/");
    intercept(campaign, "sbatch", 'sbatch "$@"\n[ "$1" = --test-only ] || kill -KILL $PPID');
    expect((await campaign.call("run", ...SLURM)).code).toBe("SIGKILL");
    fs.rmSync(campaign.path("bin/sbatch"));
    expect((await campaign.call("run", ...SLURM)).stderr).toMatch(/2 tasks to do/);
    const names = [1, 2].flatMap((run) => namesOf(campaign, run));
    expect(squeue("--array", `--name=${names}`).split("\n")).toHaveLength(6);
    campaign.release();
    expect(await campaign.json("run", ...WAIT)).toMatchObject({ done: 6 });
    expect(await campaign.rows()).toEqual(rows);
  });

  it("a rejected submission is explained, and a job that cannot start says why", async () => {
    const campaign = new Campaign(onSlurm('partition = "nowhere"'));
    await campaign.refusal(["run", "--dry-run", ...SLURM], /invalid partition specified: nowhere/i);
    await campaign.refusal(["run", ...SLURM], /invalid partition specified: nowhere/i, /\[slurm\]/);
    campaign.write({ "campaign.toml": onSlurm('options = "--hold"') });
    expect((await campaign.call("run", ...SLURM)).stdout).toMatch(/6 queued.*reason is JobHeld/s);
    intercept(
      campaign,
      "squeue",
      "echo 'slurm_load_jobs error: Unable to contact slurm controller' >&2; exit 1",
    );
    await campaign.refusal(["run", ...SLURM], /Unable to contact/);
    expect((await campaign.call("status")).stderr).toMatch(/warning: .*Unable to contact/);
    fs.rmSync(campaign.path("bin/squeue"));
    expect(await campaign.json("cancel")).toMatchObject({ interrupted: 6 });
  });
});
