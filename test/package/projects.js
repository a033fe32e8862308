/** Fresh projects outside the checkout, and the tools that they are tried with. */

import { execFile } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { ROOT } from "../processes.js";

const TOOLS = join(ROOT, "test/package/tools");
export const tool = (path) => join(TOOLS, "node_modules", path);

/** Without what `npm test` says about the checkout, and with no tool asking after updates. */
const ENVIRONMENT = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^npm_(config_local_prefix|pack|life)/.test(name),
    ),
  ),
  NODE_ENV: undefined,
  NO_COLOR: "1",
  DENO_NO_UPDATE_CHECK: "1",
  DO_NOT_TRACK: "1",
  npm_config_audit: "false",
  npm_config_fund: "false",
  npm_config_prefer_offline: "true",
  npm_config_update_notifier: "false",
};

/** Resolves with the standard output, and rejects with all the output if the program fails. */
export async function run(cwd, [program, ...args], { env, timeout = 170_000 } = {}) {
  const options = { cwd, env: { ...ENVIRONMENT, ...env }, timeout, maxBuffer: 1e8 };
  try {
    return (await promisify(execFile)(program, args, options)).stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`);
  }
}

export async function installTools() {
  const [stamp, lock] = [tool(".package-lock.json"), join(TOOLS, "package-lock.json")];
  if (!existsSync(stamp) || statSync(stamp).mtimeMs < statSync(lock).mtimeMs)
    await run(TOOLS, ["npm", "ci", "--include=dev", "--ignore-scripts"]);
}

/** Of a program's builds, npm installs those for this machine. */
export function binary(scope, path) {
  const builds = readdirSync(tool(scope)).sort();
  return tool(join(scope, builds[0], path));
}

export async function newProject(folder, source, options) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }');
  await run(folder, ["npm", "install", source], options);
}

/** A quick fit of the simulated signal, by the installed command. */
export async function fitIn(project) {
  const command = ["npx", "--no-install", "chirpwave", "fit", "--prior", "M_c=20:40", "--json"];
  return JSON.parse(await run(project, command));
}
