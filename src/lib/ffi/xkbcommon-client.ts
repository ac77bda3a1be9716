import { sharedLibrary } from "./library";

/** The part of libxkbcommon for the side that receives keys: key repeat and Compose sequences. */
export const xkbClient = sharedLibrary(
  "libxkbcommon.so.0",
  { debian: "libxkbcommon0", fedora: "libxkbcommon", arch: "libxkbcommon" },
  {
    xkb_context_unref: [["ptr"], "void"],
    xkb_keymap_key_repeats: [["ptr", "u32"], "i32"],
    xkb_compose_table_new_from_locale: [["ptr", "ptr", "i32"], "ptr"],
    xkb_compose_table_unref: [["ptr"], "void"],
    xkb_compose_state_new: [["ptr", "i32"], "ptr"],
    xkb_compose_state_unref: [["ptr"], "void"],
    xkb_compose_state_reset: [["ptr"], "void"],
    xkb_compose_state_feed: [["ptr", "u32"], "i32"],
    xkb_compose_state_get_status: [["ptr"], "i32"],
    xkb_compose_state_get_utf8: [["ptr", "ptr", "i64_fast"], "i32"],
  },
);
