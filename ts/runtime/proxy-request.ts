/** One GET through a proxy: in a tunnel for https, and by its whole address for http. */

import { once } from "node:events";
import { type ClientRequest, request as httpRequest, type IncomingMessage } from "node:http";
import { request as httpsRequest, type RequestOptions } from "node:https";
import { isIP, type Socket } from "node:net";
import { unescape as unescaped } from "node:querystring";
import { Readable } from "node:stream";
import { connect } from "node:tls";
import { messageOf } from "../errors.js";
import { hostOf, portOf } from "./address.js";
import type { FetchOptions } from "./files.js";

const STATUSES_WITHOUT_BODY = [204, 205, 304];

/** TLS has no server name for an address. */
const serverNameOf = (url: URL): string => (isIP(hostOf(url)) ? "" : url.hostname);

function askProxy(proxy: URL, options: RequestOptions): ClientRequest {
  const account = Buffer.from(unescaped(`${proxy.username}:${proxy.password}`)).toString("base64");
  const authorization = proxy.username ? { "proxy-authorization": `Basic ${account}` } : {};
  return (proxy.protocol === "https:" ? httpsRequest : httpRequest)({
    ...options,
    host: hostOf(proxy),
    port: portOf(proxy),
    servername: serverNameOf(proxy),
    headers: { ...options.headers, ...authorization },
    agent: false,
  });
}

async function sent(request: ClientRequest, event: string): Promise<[IncomingMessage, Socket]> {
  // Once there is a reply, a failure reaches the reader of its body.
  request.on("error", () => undefined);
  return (await once(request.end(), event)) as [IncomingMessage, Socket];
}

async function replyTo(proxy: URL, url: URL, request: FetchOptions): Promise<IncomingMessage> {
  const { signal } = request;
  const headers = {
    ...request.headers,
    host: url.host,
    "accept-encoding": "identity",
    "user-agent": "chirpwave",
  };
  if (url.protocol === "http:") {
    const path = url.origin + url.pathname + url.search;
    return (await sent(askProxy(proxy, { path, headers, signal }), "response"))[0];
  }
  const path = `${url.hostname}:${portOf(url)}`;
  const tunnel = askProxy(proxy, { method: "CONNECT", path, headers: { host: path }, signal });
  const [{ statusCode = 0 }, socket] = await sent(tunnel, "connect");
  if (statusCode !== 200) {
    socket.destroy();
    throw new Error(`${statusCode < 500 ? "refused with " : ""}HTTP status ${statusCode}`);
  }
  const createConnection = (): Socket =>
    connect({ socket, host: hostOf(url), servername: serverNameOf(url) });
  return (await sent(httpsRequest(url, { headers, signal, createConnection }), "response"))[0];
}

export async function requestThrough(
  proxy: URL,
  url: URL,
  request: FetchOptions,
): Promise<Response> {
  try {
    const reply = await replyTo(proxy, url, request);
    const { statusCode: status = 0 } = reply;
    if (status === 407) throw new Error("refused with HTTP status 407");
    const headers = Object.entries(reply.headers).map(([name, value]) => [name, String(value)]);
    const body = STATUSES_WITHOUT_BODY.includes(status) ? null : Readable.toWeb(reply);
    return new Response(body as ReadableStream | null, {
      status,
      headers: headers as [string, string][],
    });
  } catch (error) {
    const code = error instanceof Error && "code" in error ? String(error.code) : "";
    const reason = `${messageOf(error) || code}, through the proxy ${proxy.host}`;
    throw Object.assign(new Error(reason), { code });
  }
}
