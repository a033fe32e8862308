/** A web proxy on loopback, which connects to nothing but loopback. */

import { createServer, request as forward } from "node:http";
import { connect } from "node:net";

/**
 * Every host is taken to be 127.0.0.1, so a name under .invalid can be reached only through here.
 * `cuts` is a queue of the bytes after which a reply, or a tunnel, is broken off.
 */
export async function startProxy({ account } = {}) {
  const state = { requests: [], cuts: [] };
  const tunnels = new Set();
  const isAllowed = ({ headers }) =>
    !account || headers["proxy-authorization"] === `Basic ${btoa(account)}`;

  function relay(from, to, socket) {
    let left = state.cuts.shift() ?? Infinity;
    from.on("data", (chunk) => {
      to.write(chunk.subarray(0, left));
      left -= chunk.length;
      if (left > 0) return;
      from.destroy();
      to.write("", () => socket.end());
    });
    from.on("end", () => to.end()).on("error", () => socket.end());
  }

  const server = createServer((request, response) => {
    state.requests.push(`GET ${request.url}`);
    if (!isAllowed(request)) return response.writeHead(407).end();
    const { port, pathname, search } = new URL(request.url);
    const options = { host: "127.0.0.1", port, path: pathname + search, headers: request.headers };
    return forward({ ...options, agent: false }, (reply) => {
      response.writeHead(reply.statusCode, reply.headers).flushHeaders();
      relay(reply, response, request.socket);
    })
      .on("error", () => response.headersSent || response.writeHead(502).end())
      .end();
  });
  server.on("connect", (request, client) => {
    state.requests.push(`CONNECT ${request.url}`);
    tunnels.add(client.on("error", () => undefined));
    if (!isAllowed(request))
      return client.end("HTTP/1.1 407 Proxy Authentication Required\r\n\r\n");
    const origin = connect(Number(request.url.split(":").at(-1)), "127.0.0.1", () => {
      client.write("HTTP/1.1 200 Connection Established\r\n\r\n");
      client.pipe(origin);
    });
    client.on("close", () => origin.destroy());
    return relay(origin, client, client);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  state.host = `127.0.0.1:${server.address().port}`;
  state.stop = () => {
    for (const tunnel of tunnels) tunnel.destroy();
    return new Promise((resolve) => server.close(resolve).closeAllConnections());
  };
  return state;
}

/** The variables that choose a proxy, each emptied. */
export const NO_PROXIES = Object.fromEntries(
  ["http_proxy", "https_proxy", "all_proxy", "no_proxy"]
    .flatMap((name) => [name, name.toUpperCase()])
    .map((name) => [name, ""]),
);
