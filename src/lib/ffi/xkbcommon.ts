import { sharedLibrary } from "./library";

export const xkb = sharedLibrary(
  "libxkbcommon.so.0",
  { debian: "libxkbcommon0", fedora: "libxkbcommon", arch: "libxkbcommon" },
  {
    xkb_context_new: [["i32"], "ptr"],
    xkb_context_set_log_fn: [["ptr", "ptr"], "void"],
    xkb_keymap_new_from_names: [["ptr", "ptr", "i32"], "ptr"],
    xkb_keymap_new_from_string: [["ptr", "ptr", "i32", "i32"], "ptr"],
    xkb_keymap_get_as_string: [["ptr", "i32"], "ptr"],
    xkb_keymap_key_get_name: [["ptr", "u32"], "ptr"],
    xkb_keymap_unref: [["ptr"], "void"],
    xkb_keysym_get_name: [["u32", "ptr", "i64_fast"], "i32"],
    xkb_keysym_from_name: [["ptr", "i32"], "u32"],
    xkb_state_new: [["ptr"], "ptr"],
    xkb_state_unref: [["ptr"], "void"],
    xkb_state_update_key: [["ptr", "u32", "i32"], "i32"],
    xkb_state_update_mask: [["ptr", "u32", "u32", "u32", "u32", "u32", "u32"], "i32"],
    xkb_state_serialize_mods: [["ptr", "i32"], "u32"],
    xkb_state_serialize_layout: [["ptr", "i32"], "u32"],
    xkb_state_key_get_one_sym: [["ptr", "u32"], "u32"],
    xkb_state_key_get_utf8: [["ptr", "u32", "ptr", "i64_fast"], "i32"],
    xkb_state_mod_name_is_active: [["ptr", "ptr", "i32"], "i32"],
  },
);
