// Backends: where the compositor's outputs are shown, and where its input comes from. `backend.ts` is the interface
// that each implements, `link.ts` joins one to a compositor, and this file chooses which. Only that one is loaded.

import type { CompositorOptions } from "../compositor/index";
import type { Backend } from "./backend";
import { headlessBackend } from "./headless";
import { BackendLink } from "./link";
import type { WindowedOptions } from "./windowed";

export type * from "./backend";
export type { BackendLink, WindowedOptions };
export { headlessBackend };

/** Which backend to use. Without any of these, the compositor is headless. */
export interface BackendOptions {
  /** Show each output in a window of the desktop that this process runs on, or of another. */
  windowed?: boolean | WindowedOptions;
  /** A backend of your own, in place of a built-in one. */
  backend?: Backend;
}

/** Makes a compositor, and starts the chosen backend on it. */
export async function startBackend(options: BackendOptions & CompositorOptions): Promise<BackendLink> {
  const { backend, windowed } = options;
  if (backend || !windowed) return await new BackendLink(backend ?? headlessBackend, options).start();
  const { startWindowed } = await import("./windowed");
  return await startWindowed(windowed === true ? {} : windowed, options);
}
