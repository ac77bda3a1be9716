// wltk/testing, for whatever resolves it as Node does: Node itself, or vitest, which may be running on Bun.
// Node checks imported names before it runs anything, so they are listed here.

if (!globalThis.Bun) {
  const error = new Error("wltk/testing needs Bun: run this with bun, bun test or bun --bun vitest");
  error.stack = `Error: ${error.message}`;
  throw error;
}

export const { Image, TimeoutError, WltkError, compareImages, launch, startSession } = await import(
  "./lib/testing/index.ts"
);
