/**
 * Turns the modules that tsc wrote in dist/ into what is shipped. The types stay.
 *
 * - The command line stays as it is, in dist/cli, dist/campaign and dist/shell.
 * - For Node, Deno and Bun, each entry point keeps its path and shares a few files in dist/chunks,
 *   which load several times faster than 150 modules. Packages are copied in, unless package.json
 *   has them under `dependencies`.
 * - dist/browser imports nothing from outside itself, so it runs with a bundler or without.
 * - dist/app is the page.
 */

import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "rolldown";

const ROOT = fileURLToPath(new URL("../", import.meta.url));
const dist = (...parts) => join(ROOT, "dist", ...parts);
const manifestOf = (folder) => JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
const { exports, dependencies } = manifestOf(ROOT);
const WORKER = dist("workers/worker.js");

/** The entry points, each named by its path under `folder` for a condition of `exports`. */
function entries(condition, folder) {
  const name = (target) => target[condition].slice(folder.length, -".js".length);
  const modules = Object.values(exports).filter((target) => target.node);
  return Object.fromEntries(modules.map((target) => [name(target), join(ROOT, target.node)]));
}

const platform = (runtime, files) => ({
  alias: {
    "#platform": dist("runtime", runtime),
    "#files": dist("runtime", files),
    // Its build for Node starts by loading `worker_threads` for functions that are not used here.
    fflate: "fflate/browser",
  },
});

/** What a waveform needs is a file of its own, so that a user's bundler can drop the rest whole. */
const codeSplitting = { groups: [{ name: "waveforms", test: /dist[\\/]models[\\/]presets/ }] };

/** Resolves with the files to write. A warning, such as of an unresolved import, is an error. */
async function bundle(folder, options) {
  const onLog = (level, log, report) => report(level === "warn" ? "error" : level, log);
  const checks = { pluginTimings: false };
  const { output } = await build({ cwd: ROOT, write: false, onLog, checks, ...options });
  return output.map(({ fileName, code, moduleIds }) => ({
    path: dist(folder, fileName),
    code,
    moduleIds,
  }));
}

const forNode = () =>
  bundle(".", {
    input: { ...entries("node", "./dist/"), "workers/worker": WORKER },
    platform: "node",
    external: (id) => Object.keys(dependencies).includes(id.split("/")[0]),
    resolve: platform("node.js", "files-node.js"),
    // The types have the comments, which here would only be more to parse at each start.
    output: { codeSplitting, chunkFileNames: "chunks/[name].js", comments: { jsdoc: false } },
  });

const WEB = { platform: "browser", resolve: platform("web.js", "files-web.js") };
const MINIFIED = { minify: true, keepNames: true, chunkFileNames: "[name]-[hash].js" };

const forBrowsers = () =>
  bundle("browser", {
    ...WEB,
    input: entries("default", "./dist/browser/"),
    output: { ...MINIFIED, codeSplitting },
  });

/** One file, since Vite by default cannot split a worker. A pool's workers read no HDF5. */
const browserWorker = () =>
  bundle("browser", {
    ...WEB,
    input: { worker: WORKER },
    plugins: [
      {
        name: "no-hdf5",
        resolveId: (id) => (id === "h5wasm" ? "\0nothing" : null),
        load: (id) => (id === "\0nothing" ? "export {}" : null),
      },
    ],
    output: { ...MINIFIED, codeSplitting: false },
  });

/** The page may import the library by its entry points alone, which it finds in ./chirpwave. */
function publicOnly(id, importer) {
  if (!id.startsWith(".") || !importer.startsWith(dist("app"))) return null;
  const path = join(dirname(importer), id);
  if (path.startsWith(dist("app"))) return null;
  const [name] =
    Object.entries(entries("default", "./dist/browser/")).find((own) => own[1] === path) ?? [];
  if (!name) throw new Error(`${importer} imports ${id}, which users cannot.`);
  return { id: `./chirpwave/${name}.js`, external: true };
}

const page = () =>
  bundle("app", {
    platform: "browser",
    input: {
      main: dist("app/main.js"),
      "explore-worker": dist("app/explore/worker.js"),
      "analysis-worker": dist("app/analyse/analysis-worker.js"),
      "drawing-worker": dist("app/analyse/drawing-worker.js"),
    },
    makeAbsoluteExternalsRelative: false,
    plugins: [{ name: "public-only", resolveId: publicOnly }],
    output: MINIFIED,
  });

/** The licence of each package that is copied into the chunks. */
function licences(chunks) {
  const folderOf = (id) => id.match(/^.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/)?.[0];
  const folders = new Set(chunks.flatMap(({ moduleIds }) => moduleIds.map(folderOf)));
  const notice = (folder) => {
    const { name, version } = manifestOf(folder);
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    return `==== ${name} ${version} ====\n\n${readFileSync(join(folder, file), "utf8")}`;
  };
  const own = `==== chirpwave ====\n\n${readFileSync(join(ROOT, "LICENSE"), "utf8")}`;
  return [own, ...[...folders].filter(Boolean).sort().map(notice)].join("\n");
}

const [node, ...web] = await Promise.all([forNode(), forBrowsers(), browserWorker(), page()]);
rmSync(dist("app"), { recursive: true });
cpSync(join(ROOT, "ts/app/static"), dist("app"), { recursive: true });
for (const file of readdirSync(dist(), { recursive: true })) {
  if (file.endsWith(".js") && !/^(cli|campaign|shell)[\\/]/.test(file)) rmSync(dist(file));
}
// Slurm jobs that 0.1.0 queued name this path.
const oldJob = { path: dist("cli/campaign/job.js"), code: 'import "../../campaign/job.js";\n' };
for (const { path, code } of [node, ...web, oldJob].flat()) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, code);
}
writeFileSync(dist("browser/LICENSES.txt"), licences([node, ...web].flat()));
cpSync(join(ROOT, "wasm/chirpwave_bg.wasm"), dist("browser/chirpwave_bg.wasm"));
