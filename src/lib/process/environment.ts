import { existsSync } from "node:fs";
import type { Environment } from "./display-address";

/** Without a WAYLAND_DISPLAY, libwayland would try wayland-0, which may be the user's desktop. */
const NO_DISPLAY = "wltk-no-socket";

/** The other ways to the user's desktop and its compositor. */
const DESKTOP_VARIABLES = [
  "DISPLAY",
  "MIR_SOCKET",
  "SWAYSOCK",
  "I3SOCK",
  "HYPRLAND_INSTANCE_SIGNATURE",
  "NIRI_SOCKET",
  "WAYFIRE_SOCKET",
  "SESSION_MANAGER",
  "AT_SPI_BUS_ADDRESS",
  "XDG_ACTIVATION_TOKEN",
  "DESKTOP_STARTUP_ID",
];

/** `inherited` without its Wayland compositor. */
export function withoutCompositor(inherited: Environment): Environment {
  return { ...inherited, WAYLAND_SOCKET: undefined, WAYLAND_DISPLAY: NO_DISPLAY };
}

/** `inherited` without any way to the desktop that it belongs to. */
export function withoutDesktop(inherited: Environment): Environment {
  return {
    ...withoutCompositor(inherited),
    ...Object.fromEntries(DESKTOP_VARIABLES.map((name) => [name, undefined])),
    XDG_SESSION_TYPE: "wayland",
    ...(usesLoginBus(inherited) && { DBUS_SESSION_BUS_ADDRESS: "disabled:" }),
  };
}

/**
 * Over the login's bus, a portal or a running instance of the program would open windows on the real desktop.
 * A bus made for the occasion, as by dbus-run-session, is left alone.
 */
function usesLoginBus({ DBUS_SESSION_BUS_ADDRESS: address, XDG_RUNTIME_DIR: folder }: Environment): boolean {
  if (!address) return Boolean(folder) && existsSync(`${folder}/bus`);
  return /^unix:path=\/run\/user\/\d+\/bus\b/.test(address) || address.startsWith(`unix:path=${folder}/bus`);
}
