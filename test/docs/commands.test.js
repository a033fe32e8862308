/**
 * Each `chirpwave` line of an `sh` block runs, among real files. A `toml` block that begins with
 * `# NAME.toml` is there too.
 */

import { execFile } from "node:child_process";
import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { beforeAll, it } from "vitest";
import { ROOT } from "../processes.js";
import { dataFile, describeShared } from "../shared.js";
import { blocksOf, exampleProject, pages } from "./pages.js";

/** A server does not end, and a campaign takes minutes. test/app and test/campaign run those. */
const ELSEWHERE = /^chirpwave (app(?! --out)|campaign)/;

const lines = pages
  .flatMap(({ text }) => blocksOf(text, "sh"))
  .flatMap((block) => block.replaceAll("\\\n", "").split("\n"))
  .map((line) => line.replace(/^npx |\s+# .*/g, ""))
  .filter((line) => line.startsWith("chirpwave ") && !ELSEWHERE.test(line));

describeShared("the commands of the manual", () => {
  const project = exampleProject();
  const at = (...names) => join(project.cwd, ...names);

  beforeAll(() => {
    mkdirSync(at("downloads"));
    for (const kind of ["strain", "noise", "posteriors"])
      for (const name of readdirSync(dataFile(kind))) {
        symlinkSync(dataFile(`${kind}/${name}`), at(name));
        if (name.endsWith("_4_V2-1126259446-32.hdf5")) symlinkSync(at(name), at("downloads", name));
      }
    for (const block of pages.flatMap(({ text }) => blocksOf(text, "toml"))) {
      const [, name] = /^# ([\w-]+\.toml)\n/.exec(block) ?? [];
      if (name) writeFileSync(at(name), block);
    }
  });

  it.each([...new Set(lines)])("%s", async (line) => {
    const command = line.replace("chirpwave", '"$0" "$1"');
    const main = join(ROOT, "dist/cli/main.js");
    await promisify(execFile)("bash", ["-c", command, process.execPath, main], project);
  });
});
