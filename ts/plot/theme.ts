/** The colours of a plot. */

import { invalid, items, knownOptions, oneOf, text } from "../arguments.js";

/** Each is any CSS colour. In a page, `currentColor` and `var(--name)` follow its style sheet. */
export interface Theme {
  /** Of text, axes and templates. */
  readonly ink: string;
  /** "none" leaves the plot transparent. */
  readonly background: string;
  readonly grid: string;
  /** Of the curves and the posteriors, in turn. */
  readonly colors: readonly string[];
}

/** From Okabe and Ito's palette, which readers with any colour blindness tell apart. */
export const THEMES = {
  light: {
    ink: "#222",
    background: "white",
    grid: "#e6e6e6",
    colors: ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#000000"],
  },
  dark: {
    ink: "#e6e6e6",
    background: "#14171c",
    grid: "#30353d",
    colors: ["#56b4e9", "#e69f00", "#2fbf94", "#cc79a7", "#f0e442", "#e8743b", "#ffffff"],
  },
} as const;

export type ThemeChoice = keyof typeof THEMES | Partial<Theme>;

export function themeOf(choice: ThemeChoice = "light"): Theme {
  if (typeof choice === "string") return THEMES[oneOf("theme", choice, ["light", "dark"] as const)];
  const known = ["ink", "background", "grid", "colors"] as const;
  const { colors, ...plain } = { ...THEMES.light, ...knownOptions("theme", choice, known) };
  for (const [name, color] of Object.entries(plain)) text(`theme.${name}`, color);
  if (!Array.isArray(colors) || colors.length === 0)
    throw invalid("theme.colors", colors, "an array of one colour or more");
  return {
    ...plain,
    colors: items("theme.colors", colors, "an array").map((color) =>
      text("A colour of the theme", color),
    ),
  };
}

export const colorOf = ({ colors }: Theme, index: number): string =>
  colors[index % colors.length] as string;
