// Imitates another desktop, as far as a program can tell from its globals and from who draws its frame.

import { UsageError } from "../../base/errors";
import { didYouMean } from "../../base/text";
import { Listener } from "../../process/listener";
import { toolSocketOf } from "../../process/tool-socket";
import type { Client, DecorationPolicy, Display } from "../../server/index";
import { DESKTOPS, type DesktopName } from "./desktops";
import gnome from "./gnome.json";
import plasma from "./plasma.json";
import sway from "./sway.json";
import weston from "./weston.json";

interface Profile {
  /** The highest version of each interface, as scripts/like-globals found it. */
  readonly globals: Readonly<Record<string, number>>;
  /** Absent where the desktop has no protocol to ask by. */
  readonly decorate?: DecorationPolicy;
}

const PROFILES: Record<DesktopName, Profile> = {
  plasma: {
    // KWin has these two only with OpenGL, which the machine that made the list had not.
    globals: { ...plasma.globals, org_kde_kwin_blur_manager: 1, org_kde_kwin_contrast_manager: 2 },
    decorate: (_, wish) => wish ?? "serverSide",
  },
  gnome,
  // It grants the wish of a floating window only, and a new one is tiled.
  sway: { ...sway, decorate: () => "serverSide" },
  weston,
};

/** Every desktop has these, for Xwayland or on a GPU, whatever its list says. Ours are there only when asked for. */
const UNIVERSAL = ["xwayland_shell_v1", "zwp_linux_dmabuf_v1"];

/** Shows a display's clients only the globals that another desktop has. Make it before any global. */
export class Imitation {
  /** The interfaces that the desktop has. */
  readonly globals: readonly string[];
  readonly decorate: DecorationPolicy | undefined;
  readonly #display: Display;
  readonly #tools = new WeakSet<Client>();

  /** @param extra Interfaces to show though the desktop lacks them, or `all`. */
  constructor(display: Display, desktop: DesktopName, extra: readonly string[] = []) {
    if (!DESKTOPS.includes(desktop))
      throw new UsageError(
        `like is one of ${DESKTOPS.join(", ")}, not "${desktop}"${didYouMean(`${desktop}`, DESKTOPS)}`,
      );
    const versions = Object.entries(PROFILES[desktop].globals).filter(([name]) => !UNIVERSAL.includes(name));
    this.globals = versions.map(([name]) => name);
    this.decorate = PROFILES[desktop].decorate;
    this.#display = display;
    display.limitVersions(Object.fromEntries(versions));
    const shown = new Set([...this.globals, ...extra, ...UNIVERSAL]);
    if (!shown.has("all"))
      display.addGlobalFilter((client, global) => shown.has(global.interface.name) || this.#tools.has(client));
  }

  /** Opens a socket beside a public one, on which wltk's own commands find the globals that they need. */
  listenForTools(beside: Listener): void {
    const listener = new Listener({ socket: toolSocketOf(beside.path), env: beside.env }).destroyWith(beside);
    listener.on("connection", (socket) => {
      try {
        this.#tools.add(this.#display.addClient(socket));
      } catch {
        // Out of descriptors or memory. The command reports that its connection has closed.
      }
    });
  }
}
