#!/usr/bin/env -S bun --no-env-file --config=/dev/null

// Files are required here: an import would start a pool of threads to load them, which takes longer than loading them.

/** The commands that may wait for a long time with nothing to do. */
const IDLERS = ["serve", "trace"];
/** For its first moments, the engine is this many times slower to compile: most of that code never runs again. */
const START = { reluctance: 8, milliseconds: 200 };

const { commandLine, machineCodeFolder }: typeof import("./lib/base/installation") = require("./lib/base/installation");
if (!machineCodeFolder()) {
  Bun.unsafe.setJITPolicy?.(START.reluctance);
  setTimeout(() => Bun.unsafe.setJITPolicy?.(1), START.milliseconds).unref();
}

const argv = commandLine();
const environment = (): typeof import("./cli/environment") => require("./cli/environment");
try {
  if (process.env.WLTK_ENVIRON !== undefined) environment().restoreEnvironment(process.env.WLTK_ENVIRON);
  else if (IDLERS.includes(argv[0] ?? "")) environment().restartWithoutTimer();
} catch (error) {
  const { logError }: typeof import("./cli/output") = require("./cli/output");
  logError(error);
  // As when bin/wltk cannot start Bun.
  process.exit(125);
}

const { main }: typeof import("./cli/main") = require("./cli/main");
main(argv);
