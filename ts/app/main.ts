/** The page: two views, chosen by the address. It uses only what users can import. */

import { startAnalyse } from "./analyse/view.js";
import { byId } from "./dom.js";
import { startExplore } from "./explore/view.js";

const explore = startExplore();
startAnalyse();

function follow(): void {
  const [name, query = ""] = location.hash.slice(1).split(/\?(.*)/s);
  const shown = name === "analyse" ? "analyse" : "explore";
  for (const view of ["explore", "analyse"]) {
    byId(`${view}-view`).hidden = view !== shown;
    byId(`${view}-link`).setAttribute("aria-current", view === shown ? "page" : "false");
  }
  if (shown === "explore") explore(query);
}

addEventListener("hashchange", follow);
follow();

byId("theme").addEventListener("click", () => {
  const { dataset } = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  dataset.theme = (dataset.theme ?? system) === "dark" ? "light" : "dark";
});
