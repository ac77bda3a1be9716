import { libc, readString } from "./libc.ts";
import { type Pointer, sharedLibrary } from "./library.ts";
import { xkb } from "./xkbcommon.ts";
import { xkbClient } from "./xkbcommon-client.ts";

export const xcbXkb = sharedLibrary(
  "libxcb-xkb.so.1",
  { debian: "libxcb-xkb1", fedora: "libxcb", arch: "libxcb" },
  {
    xcb_xkb_use_extension: [["ptr", "u16", "u16"], "u32"],
    xcb_xkb_select_events: [["ptr", "u16", "u16", "u16", "u16", "u16", "u16", "ptr"], "u32"],
    xcb_xkb_per_client_flags: [["ptr", "u16", "u32", "u32", "u32", "u32", "u32"], "u32"],
    xcb_xkb_get_state: [["ptr", "u16"], "u32"],
    xcb_xkb_get_controls: [["ptr", "u16"], "u32"],
  },
);

const xkbX11 = sharedLibrary(
  "libxkbcommon-x11.so.0",
  { debian: "libxkbcommon-x11-0", fedora: "libxkbcommon-x11", arch: "libxkbcommon-x11" },
  { xkb_x11_keymap_new_from_device: [["ptr", "ptr", "i32", "i32"], "ptr"] },
);

const NO_DEFAULT_INCLUDES = 1;
const FORMAT_TEXT = 1;

/** The text of the keymap that an X server has for a device, or null if it gives none. It waits for the server. */
export function readDeviceKeymap(connection: Pointer, device: number): string | null {
  const fetch = xkbX11.xkb_x11_keymap_new_from_device;
  const context = xkb.xkb_context_new(NO_DEFAULT_INCLUDES);
  const keymap = context && fetch(context, connection, device, 0);
  const native = keymap && xkb.xkb_keymap_get_as_string(keymap, FORMAT_TEXT);
  const text = native && readString(native);
  libc.free(native);
  xkb.xkb_keymap_unref(keymap);
  xkbClient.xkb_context_unref(context);
  return text;
}
