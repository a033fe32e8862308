/** Node's `fetch` ignores the environment's proxies. This one reads them as curl does. */

import { BlockList, isIP } from "node:net";
import { hostOf, portOf } from "./address.js";
import type { FetchOptions } from "./files.js";

const REDIRECTS = [301, 302, 303, 307, 308];
const MOST_REDIRECTS = 20;

const setting = (name: string): string =>
  (process.env[name] || process.env[name.toUpperCase()] || "").trim();

/** Whether `host` is an address in a range such as 10.0.0.0/8. */
function isInRange(host: string, range: string): boolean {
  const [address = "", bits] = range.split("/");
  const version = isIP(address);
  const prefix = Number(bits);
  if (version === 0 || version !== isIP(host) || prefix > (version === 4 ? 32 : 128)) return false;
  const [list, family] = [new BlockList(), version === 4 ? "ipv4" : "ipv6"] as const;
  list.addSubnet(address, prefix, family);
  return list.check(host, family);
}

/** An entry of no_proxy is `*`, a range, or an address or a domain with or without a port. */
function isExempt(url: URL, entry: string): boolean {
  const host = hostOf(url).replace(/\.$/, "");
  if (entry === "*" || entry === host) return true;
  if (/\/\d+$/.test(entry)) return isInRange(host, entry);
  const [, name = "", port] = /^\*?\.?\[?(.*?)\]?\.?(?::(\d+))?$/.exec(entry) ?? [];
  if (name === "" || (port !== undefined && Number(port) !== portOf(url))) return false;
  return host === name || (!isIP(host) && host.endsWith(`.${name}`));
}

function proxyFor(url: URL): URL | undefined {
  const variable = `${url.protocol.slice(0, -1)}_proxy`;
  const given = setting(variable);
  const exemptions = setting("no_proxy")
    .toLowerCase()
    .split(/[\s,]+/);
  if (given === "" || exemptions.some((entry) => isExempt(url, entry))) return undefined;
  const address = given.includes("://") ? given : `http://${given}`;
  if (/^https?:/i.test(address) && URL.canParse(address)) return new URL(address);
  // The value may hold a password, so it is not shown.
  const reason = `${variable} is not an http or https address; correct it, or add ${url.hostname} to no_proxy`;
  throw Object.assign(new Error(reason), { code: "ERR_INVALID_URL" });
}

export async function fetchByProxy(address: string, request: FetchOptions): Promise<Response> {
  // The `fetch` of Deno and of Bun reads these variables itself.
  const isNode = !("deno" in process.versions || "bun" in process.versions);
  const mayBeProxied =
    isNode && /^https?:/i.test(address) && setting("https_proxy") + setting("http_proxy") !== "";
  if (!mayBeProxied) return fetch(address, request);
  // A redirect can lead to a host that is reached in another way.
  for (let [url, count] = [new URL(address), 0]; count <= MOST_REDIRECTS; count++) {
    const proxy = proxyFor(url);
    const response = proxy
      ? await (await import("./proxy-request.js")).requestThrough(proxy, url, request)
      : await fetch(url.href, { ...request, redirect: "manual" });
    const location = response.headers.get("location");
    if (location === null || !REDIRECTS.includes(response.status)) return response;
    await response.body?.cancel();
    url = new URL(location, url);
    if (!/^https?:$/.test(url.protocol)) break;
  }
  throw Object.assign(new Error("its redirects lead to no file"), { code: "ERR_INVALID_URL" });
}
