/**
 * Draws the pictures of docs/posteriors.md, and prints its table: node scripts/posterior-figures.js FOLDER
 *
 * FOLDER has the 32 s files of both events in strain/, and PyCBC's samples in posteriors/.
 */

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { init, readPosterior, skyArea, summarizeSamples } from "chirpwave";
import { prepareAnalysis, readEvent, sample } from "chirpwave/analysis";
import { plotCorner } from "chirpwave/plot";

const EVENTS = [
  ["GW150914", 1126259446, 1126259462.4],
  ["GW151226", 1135136334, 1135136350.6],
];
const DECIMALS = { M_c: 2, q: 2, chi_eff: 2, d_L: 0 };

await init();
const folder = process.argv[2];
for (const [title, start, gps] of EVENTS) {
  const strain = ["H-H1", "L-L1"].map((site) => ({
    source: join(folder, `strain/${site}_LOSC_4_V2-${start}-32.hdf5`),
  }));
  const ours = await sample(prepareAnalysis(await readEvent({ strain, gps })));
  const theirs = await readPosterior(
    join(folder, `posteriors/${title.toLowerCase()}_posteriors_thinned.hdf`),
  );
  const layers = [
    { name: "chirpwave", samples: ours.samples },
    { name: "PyCBC (Biwer et al.)", samples: theirs.samples },
  ];
  const picture = new URL(`../docs/images/${title.toLowerCase()}-corner.svg`, import.meta.url);
  writeFileSync(picture, plotCorner(layers, { title, parameters: Object.keys(DECIMALS) }));
  for (const { name, samples } of layers) {
    const summary = summarizeSamples(samples);
    const cells = Object.entries(DECIMALS).map(([parameter, decimals]) => {
      const [lower, median, upper] = Object.values(summary[parameter]).map((own) =>
        own.toFixed(decimals),
      );
      return `${median} (${lower} to ${upper})`;
    });
    console.log(
      `| ${[title, name, ...cells, Number(skyArea(samples).toPrecision(2))].join(" | ")} |`,
    );
  }
}
