import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { expect, it } from "vitest";
import { ROOT } from "../processes.js";
import { pages } from "./pages.js";

const prose = (text) => text.replace(/^```.*?^```/gms, "");

/** As GitHub makes them. */
const anchorsOf = (text) =>
  [...prose(text).matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, "")
      .replaceAll(" ", "-"),
  );

function linksOf({ name, text }) {
  const links = [...prose(text).matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)\s]*))?\)/g)];
  return links.map(([, path, anchor]) => ({
    path: path ? posix.join(posix.dirname(name), path) : name,
    anchor,
  }));
}

it.each(pages)("has no broken link in $name", (page) => {
  const isBroken = ({ path, anchor }) => {
    const target = pages.find(({ name }) => name === path);
    return (
      !existsSync(join(ROOT, path)) ||
      (anchor && target && !anchorsOf(target.text).includes(anchor))
    );
  };
  expect(linksOf(page).filter(isBroken)).toEqual([]);
});

it("lists every page in the manual's index", () => {
  const listed = linksOf(pages.find(({ name }) => name === "docs/README.md")).map(
    ({ path }) => path,
  );
  const unlisted = pages.filter(
    ({ name }) => !name.endsWith("README.md") && !listed.includes(name),
  );
  expect(unlisted.map(({ name }) => name)).toEqual([]);
});
