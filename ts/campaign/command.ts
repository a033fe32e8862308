/** `chirpwave campaign`: many analyses from one file. */

import { Command } from "commander";
import { ChirpwaveError, init } from "../index.js";
import { attended, note } from "../shell/terminal.js";
import type { Flags } from "../shell/values.js";
import { collect, jsonLines } from "./collect.js";
import { dryRun } from "./dry-run.js";
import { type Campaign, EXECUTORS, readCampaign, readFolder } from "./file.js";
import { localExecutor } from "./local.js";
import { changeOf, planOf } from "./plan.js";
import { type Context, cancel, dryRunTask, run } from "./run.js";
import { SlurmExecutor } from "./slurm/executor.js";
import { slurmOptionsOf } from "./slurm/options.js";
import { openJobs, type Status, statusOf, statusText } from "./status.js";
import { type Plan, Store } from "./store.js";
import { BadRows } from "./table.js";

function contextOf(out: string, campaign?: Campaign): Context {
  const store = new Store(out);
  const executors = {
    local: localExecutor(store, campaign?.workers),
    slurm: new SlurmExecutor(store, campaign?.slurm ?? slurmOptionsOf({})),
  };
  return {
    store,
    executor: executors[campaign?.executor ?? "local"],
    executors: Object.values(executors),
  };
}

function print(flags: Flags, text: string, json: object): void {
  process.stdout.write(`${flags.json ? JSON.stringify(json, null, 2) : text}\n`);
}

async function printStatus(
  { store, executors }: Context,
  { tasks }: Plan,
  flags: Flags,
): Promise<Status> {
  const jobs = await openJobs(store, executors).catch((error: unknown) => {
    if (!(error instanceof ChirpwaveError) || error.code !== "WORKER_FAILED") throw error;
    note(`warning: ${error.problem} Tasks that it may hold are shown as pending.`);
    return [];
  });
  const status = statusOf(store, tasks, jobs);
  print(flags, statusText(status, store), status);
  return status;
}

/** The folder's own plan, with a warning if the file has moved on; the file's if there is none. */
async function planInUse(file: string, flags: Flags, store: Store): Promise<Plan> {
  const used = store.readPlan();
  const reading = readCampaign(file, flags).then(planOf);
  if (!used) return reading;
  const keys = ({ tasks }: Plan): string => tasks.map(({ key }) => key).join();
  const change = await reading.then(
    (plan) => {
      const clause = changeOf(used, plan) ?? (keys(plan) !== keys(used) && "its tasks differ");
      return clause && `${clause}.`;
    },
    (error: unknown) => {
      if (error instanceof BadRows) return `${error.summary}.`;
      if (error instanceof ChirpwaveError) return error.problem;
      throw error;
    },
  );
  if (change)
    note(`warning: This is the campaign as it was last run. ${file} has changed since: ${change}`);
  return used;
}

async function runAction(file: string, flags: Flags): Promise<void> {
  const campaign = await readCampaign(file, flags);
  const plan = planOf(campaign);
  const context = contextOf(campaign.out, campaign);
  for (const warning of plan.warnings) note(`warning: ${warning}`);
  if (flags.dryRun) {
    const { text, json } = await dryRun(context, plan, String(campaign.source));
    return print(flags, text, json);
  }
  // A fault in the shared settings would fail every task alike.
  const plain = plan.tasks.find(
    ({ injection, event, settings = {} }) =>
      (injection || event) && Object.keys(settings).every((key) => key === "gps"),
  );
  if (plain) await dryRunTask(context.store, plan, plain);
  const waits = flags.wait === true || !context.executor.detaches;
  await attended((options) => run(context, plan, waits, options));
  const { done, total, failed } = await printStatus(context, plan, flags);
  if (waits ? done < total : failed > 0) process.exitCode = 1;
}

async function statusAction(file: string, flags: Flags): Promise<void> {
  const context = contextOf(await readFolder(file));
  await printStatus(context, await planInUse(file, flags, context.store), flags);
}

async function cancelAction(file: string, flags: Flags): Promise<void> {
  const context = contextOf(await readFolder(file));
  if ((await cancel(context)).some(({ state }) => state !== "ended"))
    note("warning: Some jobs were told to stop, and have not done so yet.");
  await statusAction(file, flags);
}

async function collectAction(file: string, flags: Flags): Promise<void> {
  const store = new Store(await readFolder(file));
  const collection = await collect(store, await planInUse(file, flags, store));
  for (const part of flags.json ? jsonLines(collection) : [`${collection.text}\n`]) {
    // Each is waited for, or all would pile up before a slow reader.
    const fault = await new Promise((resolve) => process.stdout.write(part, resolve));
    if (fault) return;
  }
}

function subcommand(
  name: string,
  description: string,
  action: (file: string, flags: Flags) => Promise<void>,
): Command {
  return new Command(name)
    .description(description)
    .argument("<file>", "the campaign's TOML file")
    .option("--executor <name>", `${EXECUTORS.join(" or ")} (default: local); only run needs it`)
    .option("--workers <n>", "analyses at a time on this machine (default: one a core)")
    .option("--json", "print one JSON object")
    .action(async (file: string, flags: Flags) => {
      await init();
      await action(file, flags).catch((error: unknown) => {
        if (!(error instanceof BadRows)) throw error;
        for (const line of [
          `chirpwave: ${error.message}`,
          ...error.details.map((detail) => `  ${detail}`),
        ])
          note(line);
        process.exitCode = 1;
      });
    });
}

export function campaignCommand(): Command {
  return new Command("campaign")
    .description("analyse many events or injections, on this machine or a Slurm cluster")
    .addCommand(
      subcommand("run", "do the tasks that are missing or have failed", runAction)
        .option("--dry-run", "check everything and print the plan")
        .option("--wait", "on Slurm, return when the jobs have ended"),
    )
    .addCommand(
      subcommand(
        "status",
        "count the tasks by their state, and show what went wrong",
        statusAction,
      ),
    )
    .addCommand(subcommand("cancel", "stop the run and its jobs; results are kept", cancelAction))
    .addCommand(
      subcommand("collect", "write the finished tasks as one table, and a report", collectAction),
    );
}
