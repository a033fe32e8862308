/** The API reference, as Markdown, from the built declarations and their comments. */

import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { mentioned, publicDeclarations } from "./declarations.js";

/** @typedef {import("./declarations.js").Declaration} Declaration */

export const REFERENCE = fileURLToPath(new URL("../docs/api.md", import.meta.url));

const PREFACE = `# API reference

\`npm run api\` writes this page from the package's declarations. Unless a comment says otherwise, times are in seconds,
frequencies in Hz, masses in solar masses in the detector's frame, distances in Mpc and angles in radians;
\`triggerTime\`, \`startTime\` and \`gps\` are GPS times. Fields are shown without \`readonly\`.
[Conventions](conventions.md) has the parameters and the errors, and [the manual](README.md) the examples.`;

/** The keyword of each kind of declaration, and its group, in the order of the page. */
const KINDS = new Map([
  ["ClassDeclaration", ["class", "Classes"]],
  ["TSDeclareFunction", ["function", "Functions"]],
  ["VariableDeclaration", ["const", "Constants"]],
  ["TSInterfaceDeclaration", ["interface", "Types"]],
  ["TSTypeAliasDeclaration", ["type", "Types"]],
]);
const GROUPS = [...new Set([...KINDS.values()].map(([, group]) => group))];

/** @type {(declaration: Declaration) => string[]} */
const kindOf = ({ nodes }) => KINDS.get(nodes[0].type);

/** The keyword keeps the anchors of `horizon` and `Horizon` apart. @type {(own: Declaration) => string} */
const headingOf = (own) => `${kindOf(own)[0]} ${own.name}`;

/** @type {(own: Declaration) => string} */
const linkTo = (own) => `[\`${own.name}\`](#${headingOf(own).toLowerCase().replace(" ", "-")})`;

/** @type {(comment: string) => string} */
const proseOf = (comment) =>
  comment
    .slice(3, -2)
    .replace(/^ *\* ?/gm, "")
    .trim();

/**
 * The comment above a declaration, or "".
 * @param {Declaration} declaration
 * @returns {string}
 */
export function commentOf({ nodes, module }) {
  const before = module.text.slice(0, nodes[0].start).replace(/\s*(export\s*)?$/, "");
  const start = before.lastIndexOf("/**");
  if (!before.endsWith("*/") || start < 0) return "";
  return proseOf(before.slice(start));
}

/** What an entry point says of itself, at the top of its source. @type {(specifier: string) => string} */
function introductionOf(specifier) {
  const source = new URL(`${specifier.replace("chirpwave", "../ts")}/index.ts`, import.meta.url);
  return proseOf(/^\/\*\*.*?\*\//s.exec(readFileSync(source, "utf8"))?.[0] ?? "");
}

/** @type {(declaration: Declaration) => string} */
const codeOf = ({ nodes, module }) =>
  nodes
    .map(({ start, end }) => module.text.slice(start, end))
    .join("\n")
    .replace(/^\s*#private;\n|^declare |import\("[^"]+"\)\.|\breadonly (?=\w+\??:)/gm, "")
    .replace(/(?<=\?: .*) \| undefined;$/gm, ";")
    .replace(/^( +)\1/gm, "$1");

/** @type {(code: string) => string} */
const fenced = (code) => `\`\`\`ts\n${code}\n\`\`\``;

/**
 * @param {Declaration} declaration
 * @param {Set<string>} exported The ids that have a section.
 * @returns {string[]}
 */
function sectionOf(declaration, exported) {
  const links = [...mentioned(declaration.nodes, declaration.module)]
    .filter((own) => own && exported.has(own.id) && own.id !== declaration.id)
    .map(linkTo);
  return [
    `### ${headingOf(declaration)}`,
    commentOf(declaration),
    fenced(codeOf(declaration)),
    links.length > 0 ? `See ${[...new Set(links)].join(", ")}.` : "",
  ];
}

/**
 * @param {string} specifier
 * @param {Declaration[]} declarations
 * @param {Set<string>} exported
 * @returns {string[]}
 */
function entryOf(specifier, declarations, exported) {
  const groups = GROUPS.map((group) => ({
    group,
    members: declarations.filter((own) => kindOf(own)[1] === group),
  })).filter(({ members }) => members.length > 0);
  return [
    `## ${specifier}`,
    introductionOf(specifier),
    ...groups.map(({ group, members }) => `**${group}:** ${members.map(linkTo).join(", ")}`),
    ...groups.flatMap(({ members }) => members.flatMap((own) => sectionOf(own, exported))),
  ];
}

/** @returns {string} */
export function referenceText() {
  const { entries, reached } = publicDeclarations();
  const exported = new Set(
    [...entries.values()].flatMap((own) => [...own.values()].map(({ id }) => id)),
  );
  const others = reached
    .filter(({ id }) => !exported.has(id))
    .sort((a, b) => (a.id < b.id ? -1 : 1))
    .map((own) => `${commentOf(own) && `/** ${commentOf(own)} */\n`}${codeOf(own)}`);
  const parts = [
    PREFACE,
    [...entries.keys()].map((name) => `- [\`${name}\`](#${name.replace("/", "")})`).join("\n"),
    ...[...entries].flatMap(([name, own]) => entryOf(name, [...own.values()], exported)),
    "## Names that are not exported",
    "The declarations above mention these.",
    fenced(others.join("\n\n")),
  ];
  return `${parts.filter(Boolean).join("\n\n")}\n`;
}
