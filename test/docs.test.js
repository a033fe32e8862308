/** The `js` blocks of each page run as one program. A line that ends in `// prints X` must print X. */

import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { node, ROOT, scratchFolder } from "./processes.js";

const folder = scratchFolder();
mkdirSync(join(folder, "node_modules"));
symlinkSync(ROOT, join(folder, "node_modules/chirpwave"));

const names = [
  "README.md",
  ...readdirSync(join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const pages = names.map((name) => ({ name, text: readFileSync(join(ROOT, name), "utf8") }));
const programOf = (text) =>
  [...text.matchAll(/^```js\n(.*?)^```/gms)].map(([, code]) => code).join("\n");

it.each(pages.filter(({ text }) => programOf(text)))(
  "runs the examples of $name",
  async ({ name, text }) => {
    const file = join(folder, `${name.replace(/\W/g, "_")}.mjs`);
    writeFileSync(file, programOf(text));
    const { code, stdout, stderr } = await node([file], {
      cwd: folder,
      env: { ...process.env, NO_COLOR: "1", FORCE_COLOR: undefined },
    });
    expect(code, stderr).toBe(0);
    for (const [, printed] of programOf(text).matchAll(/\/\/ prints (.*)$/gm))
      expect(stdout.split("\n")).toContain(printed);
  },
);

it("lists every page in the README", () => {
  for (const name of names.slice(1)) expect(pages[0].text).toContain(`(${name})`);
});
