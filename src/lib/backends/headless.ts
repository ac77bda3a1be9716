import { DEFAULT_OUTPUT } from "../compositor/index";
import type { Backend } from "./backend";

/** Outputs that nobody sees, and no input devices. */
export const headlessBackend: Backend = {
  start(context) {
    for (const spec of context.wanted.length > 0 ? context.wanted : [DEFAULT_OUTPUT]) context.addOutput(spec);
  },
};
