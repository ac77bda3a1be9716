#!/usr/bin/env -S BUN_GC_TIMER_DISABLE=1 bun --no-env-file --config=/dev/null
import { precompiledCommand } from "./cli/precompiled.ts";

// The first line keeps the engine from waking an idle command every second. Programs that it runs need not know.
delete process.env.BUN_GC_TIMER_DISABLE;

const argv = process.argv.slice(2);
const precompiled = precompiledCommand(argv);
if (!precompiled?.start()) {
  const { main }: typeof import("./cli/main.ts") = require("./cli/main.ts");
  main(argv, () => precompiled?.build());
}
