import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.js"],
    setupFiles: ["test/setup.js"],
    maxWorkers: 2,
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // The built package runs as Node runs it for users, untransformed.
    server: { deps: { external: [/\/dist\//, /\/wasm\//] } },
  },
});
