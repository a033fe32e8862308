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

it("gives a value for each of our expressions in the tables of other packages' names", async () => {
  const { text } = pages.find(({ name }) => name === "docs/migrating.md");
  const cells = [...text.matchAll(/^\|[^|]*\|([^|]*)\|$/gm)].map(([, ours]) => ours);
  const spans = cells.flatMap((cell) => [...cell.matchAll(/`([^`]+)`/g)].map(([, code]) => code));
  expect(spans.length).toBeGreaterThan(150);
  const checks = spans.map(
    (code) => `if ((${code}) === undefined) console.log(${JSON.stringify(code)});`,
  );
  const program = `${programOf(text)}
    import * as everything from "chirpwave";
    Object.assign(globalThis, everything, everything.deriveParameters(stars));
    ${checks.join("\n")}`;
  expect(await run("tables", program)).toEqual([""]);
});
