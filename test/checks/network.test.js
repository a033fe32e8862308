/** The detectors against each other, and the words for a result. */

import { PowerSpectrum } from "chirpwave";
import { describeResult } from "chirpwave/analysis";
import { describe, expect, it } from "vitest";
import { codesOf, eventWith, fitOf, messagesOf, sampleOf, scaled } from "./events.js";

describe("a detector that is five times less sensitive", () => {
  const poor = (name, source) => {
    const curve = scaled(PowerSpectrum.advancedLigo(), () => 25);
    return eventWith({ names: [name], curve, source });
  };
  const withHanford = (event, source) => ({
    ...event,
    detectors: [...eventWith({ names: ["H1"], source }).detectors, ...event.detectors],
  });

  it.each([
    ["fit", fitOf],
    ["sample", sampleOf],
  ])("is doubted by %s if it alone sees a signal", async (_, run) => {
    const result = await run(withHanford(poor("V1", { d_L: 200 }), null));
    expect(messagesOf(result, "SEEN_IN_ONE_DETECTOR")).toMatch(/^Only V1 .* H1 is 5 times/);
    const findings = describeResult(result).findings.join(" ");
    expect(findings).toMatch(/only one detector sees it/);
    expect(findings).not.toMatch(/is significant/);
  });

  it("need not see what the better one sees", async () => {
    const result = await fitOf(withHanford(poor("V1", {}), {}));
    expect(result.detectorSnr.H1).toBeGreaterThan(3 * result.detectorSnr.V1);
    expect([codesOf(result), result.significant]).toEqual([[], true]);
  });
});

it("an interval is printed with two digits of its width", async () => {
  const result = await sampleOf(eventWith());
  const rowWith = (M_c) =>
    describeResult({ ...result, summary: { ...result.summary, M_c } }).table[1].slice(3);
  expect(rowWith({ median: 1.197551, lower: 1.197442, upper: 1.197673 })).toEqual([
    "1.19755",
    "1.19744",
    "1.19767",
  ]);
  expect(rowWith({ median: 25, lower: 25, upper: 25 })).toEqual(["25.000", "25.000", "25.000"]);
});
