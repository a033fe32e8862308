/** comlink ships no types under the name of this file. */
declare module "comlink/dist/esm/node-adapter.mjs" {
  export default function nodeEndpoint(port: unknown): import("comlink").Endpoint;
}
