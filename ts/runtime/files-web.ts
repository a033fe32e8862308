import { bytesInMemory, type Chunks, chunksOfStream, collect, type Files } from "./files.js";

function streamOf(chunks: Chunks): ReadableStream<BufferSource> {
  const iterator = (async function* () {
    yield* chunks;
  })();
  return new ReadableStream({
    async pull(controller) {
      const next = await iterator.next();
      if (next.done) controller.close();
      else controller.enqueue(next.value as Uint8Array<ArrayBuffer>);
    },
    cancel: async () => void (await iterator.return()),
  });
}

const refuseToWrite = (): Promise<never> =>
  Promise.reject(new Error("a browser has no file system: use toBytes and a Blob"));

export const files: Files = {
  fetch: (url, options) => fetch(url, options),
  setting: () => undefined,
  // The browser has an HTTP cache of its own.
  cache: () => ({
    place: "memory",
    find: async () => undefined,
    admit: async (_key, chunks, check) => check(await collect(chunks)),
  }),
  open: () => undefined,
  spool: async (chunks) => bytesInMemory(await collect(chunks)),
  stage: refuseToWrite,
  write: refuseToWrite,
  inflate: (chunks, format) =>
    chunksOfStream(streamOf(chunks).pipeThrough(new DecompressionStream(format))),
};
