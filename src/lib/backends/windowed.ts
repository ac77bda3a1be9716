import { messageOf, UsageError, WltkError } from "../base/errors";
import type { Backend } from "./backend";
import { BackendLink, type LinkOptions } from "./link";

/** Which desktop to open windows on. If neither is given, the environment says. */
export interface WindowedOptions {
  /** The name or path of a compositor's socket. */
  waylandDisplay?: string;
  /** Such as `:0`. */
  x11Display?: string;
  /** Whether the clipboard and the primary selection are that desktop's too; true by default. */
  clipboard?: boolean;
}

interface Candidate {
  readonly description: string;
  load(): Promise<Backend>;
}

/** Starts the first of the backends for a desktop that works, or says why none did. */
export async function startWindowed(displays: WindowedOptions, options: LinkOptions): Promise<BackendLink> {
  const failures: string[] = [];
  for (const { description, load } of candidates(displays)) {
    const link = new BackendLink(await load(), options);
    try {
      return await link.start();
    } catch (error) {
      if (error instanceof UsageError) throw error;
      failures.push(`${description} (${messageOf(error)})`);
    }
  }
  const tried =
    failures.length > 0 ? `tried ${failures.join(", then ")}` : "neither WAYLAND_DISPLAY nor DISPLAY is set";
  throw new WltkError("no-backend", `cannot open a window: ${tried}`);
}

function candidates({ waylandDisplay, x11Display, clipboard = true }: WindowedOptions): Candidate[] {
  const { WAYLAND_DISPLAY, WAYLAND_SOCKET, DISPLAY } = process.env;
  const chosen = waylandDisplay !== undefined || x11Display !== undefined;
  const x11 = chosen ? x11Display : DISPLAY || undefined;
  const found: Candidate[] = [];
  if (chosen ? waylandDisplay !== undefined : WAYLAND_DISPLAY || WAYLAND_SOCKET) {
    const load = async (): Promise<Backend> =>
      (await import("./wayland/index")).waylandBackend(waylandDisplay, { clipboard });
    found.push({ description: "Wayland", load });
  }
  if (x11 !== undefined) {
    found.push({ description: "X11", load: async () => (await import("./x11/index")).x11Backend(x11, { clipboard }) });
  }
  return found;
}
