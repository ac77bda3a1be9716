// Where a process that `helperCommand` starts begins.

import { HELPER_ARGUMENT, type Helper } from "./lib/base/installation";

const HELPERS: Record<Helper, () => { runHelper(args: string[]): void }> = {
  forward: () => require("./lib/trace/wire/forwarder"),
  clipboard: () => require("./lib/drivers/wayland/clipboard-keeper"),
  "kwin-capture": () => require("./lib/drivers/kwin/capture-helper"),
};

const [name, ...args] = process.argv.slice(process.argv[2] === HELPER_ARGUMENT ? 3 : 2);
HELPERS[name as Helper]().runHelper(args);
