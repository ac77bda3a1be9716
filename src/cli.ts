#!/usr/bin/env -S bun --no-env-file --config=/dev/null
import { precompiledCommand } from "./cli/precompiled.ts";

const argv = process.argv.slice(2);
const precompiled = precompiledCommand(argv);
if (!precompiled?.start()) {
  const { main }: typeof import("./cli/main.ts") = require("./cli/main.ts");
  main(argv, () => precompiled?.build());
}
