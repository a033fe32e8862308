/**
 * A strict imitation of GWOSC on loopback, which misbehaves on request. Its routes, query keys and
 * rows are those of the pages of gwosc.org/api/v2 and of the Python client gwosc 0.8.3. Any other
 * route gets 404, and any other key or value 400, although the real service may be more lenient.
 */

import { createHash } from "node:crypto";
import { createServer } from "node:http";
import { createServer as createSecureServer } from "node:https";

/** The real one is 20. */
const PAGE_SIZE = 2;
const [WHOLE, NUMBER] = [/^\d+$/, /^-?\d+(\.\d+)?$/];
const OF_LISTS = { format: /^(json|api)$/, page: WHOLE, pagesize: WHOLE };
const OF_FILES = { ...OF_LISTS, detector: /^[A-Z]\d$/, "sample-rate": /^(4|16)$/ };
const KEYS = {
  versions: { ...OF_LISTS, "name-contains": /./, "min-gps-time": NUMBER, "max-gps-time": NUMBER },
  ofVersion: { ...OF_FILES, duration: /^(32|4096)$/, "file-format": /^(hdf5?|gwf|txt)$/ },
  ofRuns: { ...OF_FILES, start: WHOLE, stop: WHOLE },
};
const FORMATS = { GWF: "gwf", HDF: "hdf5", TXT: "txt.gz" };

/** A version is found under its event's name, whatever its short name is. */
const routeOf = ({ name, version, route }) => route ?? `${name}-v${version}`;

/** The status, headers and body with which a web server answers a request for a file. */
export function replyWith({ bytes, validators = true }, { range } = {}) {
  const headers = validators && {
    etag: `"${createHash("md5").update(bytes).digest("hex")}"`,
    "last-modified": "Tue, 04 Dec 2018 00:00:00 GMT",
  };
  const [, from] = /^bytes=(\d+)-$/.exec(range ?? "") ?? [];
  if (from >= bytes.length) return { status: 416, headers: {}, body: new Uint8Array() };
  const body = bytes.subarray(Number(from ?? 0));
  const part = from && { "content-range": `bytes ${from}-${bytes.length - 1}/${bytes.length}` };
  return {
    status: from ? 206 : 200,
    headers: { ...headers, ...part, "content-length": body.length },
    body,
  };
}

/**
 * `events` are rows of /event-versions. A file is `{ detector, start, duration, bytes }`, with the
 * route of the `event` whose version it belongs to, or none for a run's. `mishaps` is a queue of
 * `[pattern, respond]`: the first request that matches gets `respond(response, file, request)`.
 * With `tls` it serves https, and its links begin with http all the same, as the real ones can.
 */
export async function startGwosc({ events = [], files = [], tls }) {
  const state = { requests: [], mishaps: [], ranges: [] };
  const pathOf = (file) =>
    `/files/${files.indexOf(file)}/${file.detector}-${file.start}-${file.duration}.hdf5`;
  const linkTo = (path) => state.url.replace("https:", "http:") + path;

  function versionRows(is) {
    const isListed = ({ name, gps }) =>
      is("name-contains", (part) => name.includes(part)) &&
      is("min-gps-time", (time) => gps >= time) &&
      is("max-gps-time", (time) => gps <= time);
    return events.filter(isListed).map(({ route, ...row }) => ({
      ...row,
      detail_url: linkTo(`/api/v2/event-versions/${routeOf({ ...row, route })}?format=json`),
    }));
  }

  function fileRows(event, is) {
    const isListed = (file) =>
      file.event === event &&
      file.detector !== undefined &&
      is("detector", (detector) => detector === file.detector) &&
      is("sample-rate", (rate) => Number(rate) === (file.kilohertz ?? 4)) &&
      is("duration", (duration) => Number(duration) === file.duration) &&
      is("start", (time) => file.start + file.duration >= time) &&
      is("stop", (time) => file.start <= time);
    return files.filter(isListed).flatMap((file) => {
      const { start, detector, duration, kilohertz = 4 } = file;
      const row = { gps_start: start, detector, sample_rate_kHz: kilohertz };
      const link = (ending) => (file.url ?? linkTo(pathOf(file))).replace(/hdf5$/, ending);
      if (!event) return { ...row, hdf5_url: link("hdf5"), gwf_url: link("gwf") };
      return Object.entries(FORMATS)
        .filter(([, ending]) => is("file-format", (format) => ending.startsWith(format)))
        .map(([file_format, ending]) => ({
          ...row,
          duration,
          file_format,
          download_url: link(ending),
        }));
    });
  }

  /** The rows of a list, or the status of a refusal. */
  function rowsFor({ pathname, searchParams }) {
    const is = (key, test) => !searchParams.has(key) || test(searchParams.get(key));
    const allow = (keys, rows) =>
      [...searchParams].every(([key, value]) => keys[key]?.test(value)) ? rows : 400;
    if (pathname === "/api/v2/event-versions") return allow(KEYS.versions, versionRows(is));
    if (pathname === "/api/v2/strain-files") return allow(KEYS.ofRuns, fileRows(undefined, is));
    const [, route] = /^\/api\/v2\/event-versions\/([^/]+)\/strain-files$/.exec(pathname) ?? [];
    return events.map(routeOf).includes(route) ? allow(KEYS.ofVersion, fileRows(route, is)) : 404;
  }

  /** The first page is always empty, so that a client that stops there finds nothing. */
  function pageOf(rows, url) {
    const page = Number(url.searchParams.get("page") ?? 1);
    const num_pages = 1 + Math.ceil(rows.length / PAGE_SIZE);
    const link = (number) => {
      url.searchParams.set("page", number);
      return number >= 1 && number <= num_pages ? linkTo(url.pathname + url.search) : null;
    };
    return JSON.stringify({
      next: link(page + 1),
      previous: link(page - 1),
      results_count: rows.length,
      results_per_page: PAGE_SIZE,
      num_pages,
      page_number: page,
      results: page === 1 ? [] : rows.slice((page - 2) * PAGE_SIZE, (page - 1) * PAGE_SIZE),
    });
  }

  function serve(request, response) {
    state.requests.push(request.url);
    if (request.headers.range) state.ranges.push(request.headers.range);
    response.setHeader("access-control-allow-origin", "*");
    if (request.method !== "GET") return response.writeHead(405).end();
    const url = new URL(request.url, state.url);
    const file = files.find((one) => (one.path ?? pathOf(one)) === url.pathname);
    const due = state.mishaps.findIndex(([pattern]) => pattern.test(request.url));
    if (due >= 0) return state.mishaps.splice(due, 1)[0][1](response, file, request);
    if (file) {
      const { status, headers, body } = replyWith(file, request.headers);
      return response.writeHead(status, headers).end(body);
    }
    const rows = rowsFor(url);
    if (!Array.isArray(rows)) return response.writeHead(rows).end();
    return response.end(url.searchParams.get("format") === "api" ? "<html>" : pageOf(rows, url));
  }

  const server = tls ? createSecureServer(tls, serve) : createServer(serve);
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  state.url = `${tls ? "https" : "http"}://127.0.0.1:${server.address().port}`;
  state.stop = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  return state;
}

export const busy =
  (status, seconds = 0) =>
  (response) =>
    response.writeHead(status, { "retry-after": seconds }).end();

export const emptyReply = (response) => response.end();

/** The connection breaks after this share of the reply. */
export const cutAfter = (share) => (response, file, request) => {
  const { status, headers, body } = replyWith(file, request.headers);
  response.writeHead(status, headers).flushHeaders();
  response.write(body.subarray(0, Math.floor(share * body.length)), () => response.socket?.end());
};

export const dropped = cutAfter(0.5);

/** Half of the file, with nothing in the protocol to show it. */
export const halved = (response, { bytes }) => response.end(bytes.subarray(0, bytes.length >> 1));

export const stalled = (response, { bytes }) => response.write(bytes.subarray(0, 1000));

export const eventRow = (name, version, gps, more) => ({
  name,
  shortName: `${name}-v${version}`,
  version,
  gps,
  catalog: "GWTC",
  detectors: ["H1", "L1"],
  ...more,
});
