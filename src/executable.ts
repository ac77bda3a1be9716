// Where the single executable begins. It has to stand in for Bun when wltk starts a helper.

import { HELPER_ARGUMENT } from "./lib/base/installation";

if (process.argv[2] === HELPER_ARGUMENT) require("./helper");
else require("./cli");
