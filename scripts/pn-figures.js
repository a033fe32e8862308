/** Draws the pictures of docs/pn.md: node scripts/pn-figures.js */

import { writeFileSync } from "node:fs";
import { init } from "chirpwave";
import * as pn from "chirpwave/pn";
import { runnerImport } from "vite";
import { inspiralOf, mergerOf } from "../test/pn/chain.js";

// These are not exported, so they come from the source.
const { Figure } = (await runnerImport("./ts/plot/figure.ts")).module;
const { drawCurves } = (await runnerImport("./ts/plot/lines.ts")).module;

await init();
const binary = { m_1: 36, m_2: 29, fLow: 25 };
const inspiral = inspiralOf(binary);
const merger = mergerOf(inspiral);
const whole = pn.stitch(inspiral, merger);

function curve(name, times, values, factor, delay = 0) {
  return { name, length: times.length, x: (i) => times[i] + delay, y: (i) => values[i] * factor };
}

function draw(file, title, start, vertical, curves) {
  const axes = [{ title: "Time (s)", domain: [start, whole.times.at(-1)] }, vertical];
  const svg = drawCurves(new Figure({ title }, axes), curves);
  writeFileSync(new URL(`../docs/images/${file}.svg`, import.meta.url), svg);
}

const toHertz = inspiral.freq[0] / inspiral.omega[0];
draw("pn-frequency", "36 + 29 solar masses", 0.3, { title: "Frequency (Hz)", domain: [0, 280] }, [
  curve("inspiral", inspiral.times, inspiral.omega, toHertz),
  curve("merger", merger.times, merger.omega, toHertz, whole.timeOffset),
]);
draw(
  "pn-strain",
  "The stitched signal, face-on at 100 Mpc",
  0,
  { title: "Strain (10⁻²¹)", domain: [-12, 12] },
  ["plus", "amplitude"].map((name) => curve(name, whole.times, whole[name], 1e21)),
);
