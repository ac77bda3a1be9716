import { canAccess } from "../ffi/files";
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
  "DBUS_STARTER_ADDRESS",
  "DBUS_STARTER_BUS_TYPE",
  "IBUS_ADDRESS",
  "GNOME_TERMINAL_SERVICE",
  "GNOME_TERMINAL_SCREEN",
  "KITTY_LISTEN_ON",
  "ALACRITTY_SOCKET",
  "WEZTERM_UNIX_SOCKET",
];

/** Any of these says that this process runs on a desktop. */
const SIGNS_OF_DESKTOP = ["WAYLAND_DISPLAY", "WAYLAND_SOCKET", "DISPLAY", "XDG_CURRENT_DESKTOP"];

/** An address that no library can connect to. With none at all, they would look for a bus by themselves. */
export const NO_BUS = "disabled:";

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
    ...(hasDesktopBus(inherited) && { DBUS_SESSION_BUS_ADDRESS: NO_BUS }),
  };
}

/** Programs such as `foot --server` build the names of their own sockets from WAYLAND_DISPLAY, so a path will not do. */
export function withBareDisplay(env: Environment): Environment {
  const { WAYLAND_DISPLAY: display = "", XDG_RUNTIME_DIR: folder } = env;
  const slash = display.lastIndexOf("/");
  return slash > 0 && display.slice(0, slash) === folder ? { ...env, WAYLAND_DISPLAY: display.slice(slash + 1) } : env;
}

/** The address of the session bus that a program would find, if any. */
export function sessionBusOf({
  DBUS_SESSION_BUS_ADDRESS: address,
  XDG_RUNTIME_DIR: folder,
}: Environment): string | null {
  if (address) return address === NO_BUS ? null : address;
  return folder && canAccess(`${folder}/bus`) ? `unix:path=${folder}/bus` : null;
}

/**
 * Over a desktop's bus, a portal or a running instance of the program would open windows there. The login's bus counts
 * even from a shell without a display, as over ssh. That leaves a bus made for the occasion, as in CI.
 */
export function hasDesktopBus(env: Environment): boolean {
  const address = sessionBusOf(env);
  if (!address) return false;
  const isLoginBus = /\/run\/user\/\d+\/bus\b/.test(address) || address.includes(`=${env.XDG_RUNTIME_DIR}/bus`);
  return isLoginBus || address.startsWith("autolaunch:") || SIGNS_OF_DESKTOP.some((name) => env[name]);
}
