import { takeString } from "./foreign-memory";
import { type Pointer, sharedLibrary } from "./library";
import { xkb } from "./xkbcommon";
import { xkbClient } from "./xkbcommon-client";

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

const xkbKeys = sharedLibrary(
  "libxkbcommon.so.0",
  { debian: "libxkbcommon0", fedora: "libxkbcommon", arch: "libxkbcommon" },
  { xkb_keymap_num_layouts_for_key: [["ptr", "u32"], "u32"] },
);

const KEYCODES = Array.from({ length: 248 }, (_, index) => index + 8);
const NO_DEFAULT_INCLUDES = 1;
const FORMAT_TEXT = 1;

/** The text of the keymap that an X server has for a device, or null if it gives none. It waits for the server. */
export function readDeviceKeymap(connection: Pointer, device: number): string | null {
  const fetch = xkbX11.xkb_x11_keymap_new_from_device;
  const context = xkb.xkb_context_new(NO_DEFAULT_INCLUDES);
  const keymap = context && fetch(context, connection, device, 0);
  const native = keymap && xkb.xkb_keymap_get_as_string(keymap, FORMAT_TEXT);
  const text = keymap && native && withAllKeysNamed(takeString(native), keymap);
  xkb.xkb_keymap_unref(keymap);
  xkbClient.xkb_context_unref(context);
  return text;
}

/** xdotool types through key codes that have no name, and the text of such a key does not say which it is. */
function withAllKeysNamed(text: string, keymap: Pointer): string {
  if (!text.includes("key <>")) return text;
  const nameless = KEYCODES.filter(
    (code) => !xkb.xkb_keymap_key_get_name(keymap, code) && xkbKeys.xkb_keymap_num_layouts_for_key(keymap, code) > 0,
  );
  const names = nameless.map((code) => `\t<X${code}> = ${code};\n`).join("");
  // Keys are written in the order of their codes.
  return text.replace(/^xkb_keycodes.*\n/m, `$&${names}`).replaceAll("key <>", () => `key <X${nameless.shift()}>`);
}
