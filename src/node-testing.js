// wltk/testing, for whatever resolves it as Node does: Node itself, or vitest, which may be running on Bun.
// Node checks imported names before it runs anything, so they are listed here.

if (!globalThis.Bun) {
  const error = new Error("wltk/testing needs Bun: run this with bun, bun test or bun --bun vitest");
  error.stack = `Error: ${error.message}`;
  throw error;
}

// Bun loads the rest by itself: vitest would rewrite the sources of a linked package, were they imported.
const require = process.getBuiltinModule("node:module").createRequire(import.meta.url);

export const { Image, TimeoutError, WltkError, compareImages, launch, startSession } =
  require("./lib/testing/index.ts");
