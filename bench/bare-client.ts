// The peer of short commands: a Bun program that only connects and makes one round trip.

import { dlopen } from "bun:ffi";

const { symbols } = dlopen("libwayland-client.so.0", {
  wl_display_connect: { args: ["ptr"], returns: "ptr" },
  wl_display_roundtrip: { args: ["ptr"], returns: "i32" },
});
const display = symbols.wl_display_connect(null);
process.exit(display && symbols.wl_display_roundtrip(display) >= 0 ? 0 : 1);
