// Drivers give the parts of a Desktop (see ../desktop), each by one route: Wayland protocols, the compositor in this
// process, the portals, GNOME Shell, KWin or Weston. This file puts a running desktop together from them.

import { WltkError } from "../base/errors";
import type { Connection } from "../client/connection";
import { createDesktop } from "../desktop/desktop";
import type { Desktop, Driver } from "../desktop/index";
import type { ConsentOptions } from "./route";
import type { WaylandDriver } from "./wayland/index";

/** The routes that a user may insist on. */
export type Route = "wayland" | "portal" | "kwin";

export interface ChooseOptions extends ConsentOptions {
  /** How long any one answer may take, in milliseconds. */
  readonly timeout: number;
  /** By default, each part takes the best route that works. */
  readonly via?: Route;
}

/** The compositors that need a driver of their own, and wltk's. */
export type Family = "wltk" | "gnome" | "kde" | "weston" | "other";

/** Goes by globals, not by variables such as XDG_CURRENT_DESKTOP, which a compositor inside another inherits. */
export function familyOf(connection: Connection): Family {
  const offers = (name: string): boolean => connection.registry.globals.some((global) => global.interface === name);
  if (offers("wltk_control_v1")) return "wltk";
  // Some wlroots compositors offer GTK's or Plasma's shell too.
  if (offers("zwlr_screencopy_manager_v1") || offers("zwlr_virtual_pointer_manager_v1")) return "other";
  if (offers("weston_capture_v1")) return "weston";
  if (offers("org_kde_plasma_shell")) return "kde";
  return offers("gtk_shell1") ? "gnome" : "other";
}

/**
 * The desktop behind a Wayland connection, whose driver it takes. Each part comes from the first driver that has it, and `explain`
 * in explain.ts tells which that is. It asks for no consent: a part does so when it is first used.
 */
export async function chooseDesktop(wayland: WaylandDriver, options: ChooseOptions): Promise<Desktop> {
  try {
    return createDesktop(await driversFor(wayland, options), options);
  } catch (error) {
    wayland.destroy();
    throw error;
  }
}

/** Best first. Only a desktop that needs D-Bus loads the code for it. */
async function driversFor(wayland: WaylandDriver, options: ChooseOptions): Promise<Driver[]> {
  const { via } = options;
  const family = familyOf(wayland.connection);
  if (via === "kwin" && family !== "kde") throw new WltkError("unsupported", "--via kwin: the compositor is not KWin");
  if (via === "portal" && family !== "gnome" && family !== "kde") {
    // A portal that answers here may well be that of the desktop around this compositor, and show the wrong screen.
    throw new WltkError("unsupported", "--via portal: wltk uses the portals only on GNOME and KDE Plasma");
  }
  if (family === "weston") {
    const { WestonDriver }: typeof import("./weston/index") = require("./weston/index");
    return [wayland, new WestonDriver(wayland)];
  }
  if (via === "wayland" || (family !== "gnome" && family !== "kde")) return [wayland];
  const { sessionDrivers }: typeof import("./session") = require("./session");
  return await sessionDrivers(family, wayland, options);
}
