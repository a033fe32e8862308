/** The `js` blocks of each page run as one program. A line that ends in `// prints X` must print X. */

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { node } from "../processes.js";
import { blocksOf, exampleProject, pages } from "./pages.js";

const project = exampleProject();
const programOf = (text) => blocksOf(text, "js").join("\n");

async function run(name, program) {
  const file = join(project.cwd, `${name.replace(/\W/g, "_")}.mjs`);
  writeFileSync(file, program);
  const { code, stdout, stderr } = await node([file], project);
  expect(code, stderr).toBe(0);
  return stdout.split("\n");
}

it.each(pages.filter(({ text }) => programOf(text)))(
  "runs the examples of $name",
  async ({ name, text }) => {
    const lines = await run(name, programOf(text));
    for (const [, printed] of programOf(text).matchAll(/\/\/ prints (.*)$/gm))
      expect(lines).toContain(printed);
  },
);
