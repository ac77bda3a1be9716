// Backends: where the compositor's outputs are shown, and where its input comes from. `backend.ts` is the interface
// that each implements, `link.ts` joins one to a compositor, and this file chooses which. Only that one is loaded.

import { UsageError } from "../base/errors";
import type { Backend } from "./backend";
import type { ConsoleScreen } from "./console/index";
import { headlessBackend } from "./headless";
import { BackendLink, type LinkOptions } from "./link";
import type { WindowedOptions } from "./windowed";

export type * from "./backend";
export type { BackendLink, WindowedOptions };
export { headlessBackend };

/** Which backend to use. Without any of these, the compositor is headless. */
export interface BackendOptions {
  /** Show each output in a window of the desktop that this process runs on, or of another. */
  windowed?: boolean | WindowedOptions;
  /** Show an output on each monitor of a graphics card. It needs a console that no other compositor holds. */
  drm?: boolean;
  /** Show one output on a framebuffer device, on such a console. */
  framebuffer?: boolean;
  /** The card for `drm`, or the device for `framebuffer`. */
  device?: string;
  /** Take input from the console's devices. The default with `drm` and `framebuffer`. */
  libinput?: boolean;
  /** Accept buffers by linux-dmabuf. The default with `drm`. */
  dmabuf?: boolean;
  /** A backend of your own, in place of a built-in one. */
  backend?: Backend;
}

/** Makes a compositor, and starts the chosen backend on it. */
export async function startBackend(wanted: BackendOptions & LinkOptions): Promise<BackendLink> {
  checkChoice(wanted);
  const { backend, windowed, drm, dmabuf = drm, offer = [] } = wanted;
  const options = dmabuf ? { ...wanted, offer: [...offer, "zwp_linux_dmabuf_v1"] } : wanted;
  if (windowed && !backend)
    return await (await import("./windowed")).startWindowed(windowed === true ? {} : windowed, options);
  return await new BackendLink(await chooseBackend(options), options).start();
}

function checkChoice({
  backend,
  windowed,
  drm,
  framebuffer,
  device,
  libinput,
  refresh,
}: BackendOptions & LinkOptions): void {
  const screens = Object.entries({ "--drm": drm, "--framebuffer": framebuffer, "--windowed": windowed });
  const [first, second] = screens.flatMap(([flag, isChosen]) => (isChosen ? [flag] : []));
  const isOnConsole = drm || framebuffer;
  if (second) throw new UsageError(`${first} and ${second} cannot be used together`);
  if (backend && isOnConsole) throw new UsageError(`${first} cannot be used with a backend of your own`);
  if (windowed && libinput)
    throw new UsageError("--libinput needs a console; a window gets its input from its desktop");
  if (device !== undefined && !isOnConsole) throw new UsageError("--device needs --drm or --framebuffer");
  if (refresh !== undefined && isOnConsole)
    throw new UsageError(`--refresh cannot be used with ${first}, where the monitor sets the pace`);
}

async function chooseBackend({
  backend = headlessBackend,
  drm,
  framebuffer,
  device,
  libinput,
}: BackendOptions): Promise<Backend> {
  let screen: ConsoleScreen = (context) => () => backend.start(context);
  if (drm) screen = (await import("./drm/index")).drmScreen(device);
  else if (framebuffer) screen = (await import("./framebuffer")).framebufferScreen(device);
  else if (!libinput) return backend;
  return (await import("./console/index")).consoleBackend(screen, { libinput: libinput ?? true });
}
