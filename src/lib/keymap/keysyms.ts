import { xkb } from "../ffi/xkbcommon.ts";

/** A keysym's name in xkbcommon-keysyms.h, such as `Return` or `adiaeresis`. */
export function keysymName(keysym: number): string {
  const name = Buffer.alloc(64);
  return name.toString("latin1", 0, Math.max(0, xkb.xkb_keysym_get_name(keysym, name, name.length)));
}
