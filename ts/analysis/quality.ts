/** What a file's quality mask means for an analysis. */

import type { Data, Warning } from "../index.js";

/** The flags of GWOSC's masks that bear on a binary merger. */
const FLAG_MEANINGS = new Map([
  ["CBC_CAT1", "is known to be faulty"],
  ["CBC_CAT2", "has a known disturbance"],
  ["NO_CBC_HW_INJ", "has a test signal of a binary injected into it"],
  ["NO_BURST_HW_INJ", "has a test burst injected into it"],
  ["NO_DETCHAR_HW_INJ", "has a test pulse injected into it"],
]);

/** One for each flag that the quality mask raises in a segment. */
export function qualityWarnings({ name, flagged }: Data): Warning[] {
  return [...FLAG_MEANINGS].flatMap(([flag, meaning]) => {
    const spans = flagged.filter((span) => span.flag === flag);
    const when = `between GPS ${spans[0]?.start} and ${spans.at(-1)?.end}`;
    const message = `${name}'s data ${meaning} ${when} (${flag} in its quality mask).`;
    return spans.length > 0 ? [{ code: "FLAGGED_DATA", message }] : [];
  });
}
