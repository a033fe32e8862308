/** Writes Rust's table of parameters to wasm/vocabulary.js, so that it can be read before `init()`. */

import { readFileSync, writeFileSync } from "node:fs";

const inWasm = (name) => new URL(`../wasm/${name}`, import.meta.url);

// The bindings import the builders of errors from dist/, which is compiled after this has run.
const source = readFileSync(inWasm("chirpwave.js"), "utf8").replace(
  /^import (\{.*\}) from '..\/dist\/errors.js';$/m,
  "const $1 = {};",
);
const bindings = await import(`data:text/javascript,${encodeURIComponent(source)}`);
bindings.initSync({ module: readFileSync(inWasm("chirpwave_bg.wasm")) });

writeFileSync(
  inWasm("vocabulary.d.ts"),
  `import type { ParameterInfo, Spelling } from "./chirpwave.js";
export const PARAMETERS: readonly ParameterInfo[];
export const SPELLINGS: readonly Spelling[];
`,
);
writeFileSync(
  inWasm("vocabulary.js"),
  `export const PARAMETERS = ${JSON.stringify(bindings.vocabulary())};
export const SPELLINGS = ${JSON.stringify(bindings.spellings())};
`,
);
