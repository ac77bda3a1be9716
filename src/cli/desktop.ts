import { parseDuration } from "../lib/base/time";
import { connect } from "../lib/client/connection";
import { DEFAULT_TIMEOUT } from "../lib/desktop/desktop";
import type { Desktop } from "../lib/desktop/driver";
import { chooseDesktop, type Route } from "../lib/drivers/choose";
import { WaylandDriver } from "../lib/drivers/wayland/index";
import type { Fd } from "../lib/ffi/fd";
import { openToolSocket } from "../lib/process/tool-socket";
import type { CONNECTION_FLAGS, Flag, FlagValues } from "./command";
import { debug, info } from "./output";

export type ConnectionFlags = FlagValues<typeof CONNECTION_FLAGS> & { readonly via?: Route };

/** A person has to notice a dialog and read it. */
const DEFAULT_CONSENT_TIMEOUT = 60_000;
const PARTS = ["capture", "input", "windows", "clipboard"] as const;

export const VIA_FLAG = {
  type: "string",
  options: ["wayland", "portal", "kwin"],
  description: "The route to the desktop (default: the best that works)",
} as const satisfies Flag;

export const WINDOW_HELP =
  "WINDOW is part of a title or app id, or title=TEXT, app_id=TEXT, id=N, pid=N or active=true.\n" +
  "namespace=TEXT picks a layer surface, and kind=popup a menu. TEXT may be a /regex/.";

export const WIDGET_HELP =
  "WIDGET is ROLE=NAME, such as button=Save, or text=TEXT, label=TEXT or id=ID. NAME is the whole name, a /regex/,\n" +
  "or empty for any. 'dialog= >> button=OK' looks inside another widget, and 'button=OK >> nth=0' picks one of several.";

export function windowFlag(description: string) {
  return { type: "string", alias: "w", valueHint: "WINDOW", description } as const satisfies Flag;
}

export function timeoutOf(flags: ConnectionFlags): number {
  return flags.timeout === undefined ? DEFAULT_TIMEOUT : parseDuration(flags.timeout);
}

/** The desktop that --display, --via and --timeout say. It lasts until the command exits. */
export async function openDesktop(flags: ConnectionFlags): Promise<Desktop> {
  return await desktopOn(await openWayland(flags, openToolSocket(flags.display)), flags);
}

export async function desktopOn(wayland: WaylandDriver, flags: ConnectionFlags): Promise<Desktop> {
  const timeout = timeoutOf(flags);
  const consentTimeout = flags.timeout === undefined ? DEFAULT_CONSENT_TIMEOUT : timeout;
  const desktop = await chooseDesktop(wayland, { timeout, consentTimeout, via: flags.via, onDialog: info });
  debug(`routes: ${PARTS.map((part) => `${part} by ${desktop.driverOf(part)?.name ?? "none"}`).join(", ")}`);
  // All else ends with the process, but KWin would keep our script for a while.
  if (desktop.driverOf("windows")?.name === "kwin") process.once("exit", () => desktop.destroy());
  return desktop;
}

/** `socket` is a connection to use in place of the display's public one. */
export async function openWayland(flags: ConnectionFlags, socket?: Fd | null): Promise<WaylandDriver> {
  const timeout = timeoutOf(flags);
  const isInherited = flags.display === undefined && Boolean(process.env.WAYLAND_SOCKET);
  debug(
    `connecting to ${isInherited ? "WAYLAND_SOCKET" : (flags.display ?? process.env.WAYLAND_DISPLAY ?? "the default display")}`,
  );
  try {
    return new WaylandDriver(
      await connect(socket ? { fd: socket.take(), timeout } : { display: flags.display, timeout }),
    );
  } catch (error) {
    throw (await import("./connection-advice")).withAdvice(error, isInherited);
  }
}
