/** A stand-in for GWOSC on loopback, which pages its lists and misbehaves on request. */

import { createServer } from "node:http";

const PAGE_SIZE = 2;

/**
 * `events` are rows of /event-versions. A file is `{ detector, start, duration, bytes }`, with the
 * `event` whose version it belongs to, or none for a run's. `mishaps` is a queue of
 * `[pattern, respond]`: the first request that matches gets `respond(response, file)`.
 */
export async function startGwosc({ events = [], files = [] }) {
  const state = { requests: [], mishaps: [] };
  const pathOf = (file) =>
    `/files/${files.indexOf(file)}/${file.detector}-${file.start}-${file.duration}.hdf5`;

  function rowsFor({ pathname, searchParams }) {
    const is = (key, test) => !searchParams.has(key) || test(searchParams.get(key));
    if (pathname === "/api/v2/event-versions") {
      return events.filter(
        ({ name, gps }) =>
          is("name-contains", (part) => name.includes(part)) &&
          is("min-gps-time", (time) => gps >= time) &&
          is("max-gps-time", (time) => gps <= time),
      );
    }
    const route = /^\/api\/v2(?:\/event-versions\/(.+))?\/strain-files$/.exec(pathname);
    if (!route) return undefined;
    const isListed = (file) =>
      file.event === route[1] &&
      is("detector", (detector) => detector === file.detector) &&
      is("sample-rate", (rate) => rate === "4") &&
      is("duration", (duration) => Number(duration) === file.duration) &&
      is("start", (time) => file.start + file.duration >= time) &&
      is("stop", (time) => file.start <= time);
    return files.filter(isListed).map((file) => {
      const link = file.url ?? state.url + pathOf(file);
      const own = file.event
        ? { duration: file.duration, file_format: "HDF", download_url: link }
        : { hdf5_url: link };
      return { gps_start: file.start, detector: file.detector, sample_rate_kHz: 4, ...own };
    });
  }

  /** The first page is always empty. */
  function pageOf(rows, url) {
    const [page, num_pages] = [
      Number(url.searchParams.get("page") ?? 1),
      1 + Math.ceil(rows.length / PAGE_SIZE),
    ];
    url.searchParams.set("page", page + 1);
    const results = page === 1 ? [] : rows.slice((page - 2) * PAGE_SIZE, (page - 1) * PAGE_SIZE);
    return JSON.stringify({ results, num_pages, next: page < num_pages ? url.href : null });
  }

  const server = createServer((request, response) => {
    state.requests.push(request.url);
    response.setHeader("access-control-allow-origin", "*");
    const url = new URL(request.url, state.url);
    const file = files.find((one) => (one.path ?? pathOf(one)) === url.pathname);
    const due = state.mishaps.findIndex(([pattern]) => pattern.test(request.url));
    if (due >= 0) return state.mishaps.splice(due, 1)[0][1](response, file);
    if (file)
      return response.writeHead(200, { "content-length": file.bytes.length }).end(file.bytes);
    const rows = rowsFor(url);
    if (!rows) return response.writeHead(404).end();
    return response.end(url.searchParams.get("format") === "json" ? pageOf(rows, url) : "<html>");
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  state.url = `http://127.0.0.1:${server.address().port}`;
  state.stop = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  return state;
}

export const busy =
  (status, seconds = 0) =>
  (response) =>
    response.writeHead(status, { "retry-after": seconds }).end();

export const emptyReply = (response) => response.end();

export function dropped(response, { bytes }) {
  response.writeHead(200, { "content-length": bytes.length });
  response.write(bytes.subarray(0, bytes.length >> 1), () => response.destroy());
}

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
