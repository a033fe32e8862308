/** `npm run api` rewrites docs/api.md, and test/fixtures/api.txt, the snapshot of the public API. Tests compare both. */

import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { publicDeclarations } from "./declarations.js";
import { REFERENCE, referenceText } from "./reference.js";

export const SNAPSHOT = fileURLToPath(new URL("../test/fixtures/api.txt", import.meta.url));
const MAIN = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));

/**
 * Without comments and paths, so that only a change which users would meet shows.
 * @param {import("./declarations.js").Declaration} declaration
 * @returns {string}
 */
function textOf({ nodes, module }) {
  return nodes
    .map(({ start, end }) => module.text.slice(start, end))
    .join("\n")
    .replace(/^\s*(\/\*\*.*?\*\/|#private;)\n/gms, "")
    .replace(/^declare |import\("[^"]+"\)\./gm, "");
}

/**
 * The usage and the flags of a command, and of those under it.
 * @param {string[]} words
 * @returns {string[]}
 */
function commandLines(words = []) {
  const help = execFileSync(process.execPath, [MAIN, ...words, "--help"], { encoding: "utf8" });
  /** @type {(heading: string) => string[]} */
  const items = (heading) =>
    [
      ...(help.split(`\n${heading}:\n`)[1]?.split("\n\n")[0] ?? "").matchAll(
        /^ {2}(\S+(?: \S+)*)/gm,
      ),
    ].map(([, item]) => item);
  const commands = items("Commands").map((item) => item.split(" ")[0]);
  return [
    help.split("\n")[0].replace("Usage: ", ""),
    ...items("Options")
      .filter((flag) => flag !== "-h, --help")
      .map((flag) => `    ${flag}`),
    ...commands.filter((name) => name !== "help").flatMap((name) => commandLines([...words, name])),
  ];
}

/** @returns {string} */
export function apiText() {
  const { entries, reached } = publicDeclarations();
  const declarations = reached
    .map((own) => [own.name, textOf(own)])
    .sort((a, b) => (a.join(" ") < b.join(" ") ? -1 : 1));
  return [
    ...[...entries].map(
      ([specifier, exports]) => `# ${specifier}\n${[...exports.keys()].join("\n")}\n`,
    ),
    `# Declarations\n${declarations.map(([, text]) => text).join("\n")}\n`,
    `# Commands\n${commandLines().join("\n")}\n`,
  ].join("\n");
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  writeFileSync(SNAPSHOT, apiText());
  writeFileSync(REFERENCE, referenceText());
}
