import { sharedLibrary } from "./library";

/** The sending side of libei, as of version 1.0. */
export const ei = sharedLibrary(
  "libei.so.1",
  { debian: "libei1", fedora: "libei", arch: "libei" },
  {
    ei_new_sender: [["ptr"], "ptr"],
    ei_unref: [["ptr"], "ptr"],
    ei_configure_name: [["ptr", "ptr"], "void"],
    ei_log_set_handler: [["ptr", "ptr"], "void"],
    ei_setup_backend_fd: [["ptr", "i32"], "i32"],
    ei_get_fd: [["ptr"], "i32"],
    ei_dispatch: [["ptr"], "void"],
    ei_now: [["ptr"], "i64_fast"],
    ei_get_event: [["ptr"], "ptr"],
    ei_event_unref: [["ptr"], "ptr"],
    ei_event_get_type: [["ptr"], "i32"],
    ei_event_get_seat: [["ptr"], "ptr"],
    ei_event_get_device: [["ptr"], "ptr"],
    ei_event_keyboard_get_xkb_mods_depressed: [["ptr"], "u32"],
    ei_event_keyboard_get_xkb_mods_latched: [["ptr"], "u32"],
    ei_event_keyboard_get_xkb_mods_locked: [["ptr"], "u32"],
    ei_event_keyboard_get_xkb_group: [["ptr"], "u32"],
    // It is variadic: capabilities, and then a null.
    ei_seat_bind_capabilities: [["ptr", "i32", "i32", "i32", "i32", "i32", "i32", "ptr"], "void"],
    ei_device_ref: [["ptr"], "ptr"],
    ei_device_unref: [["ptr"], "ptr"],
    ei_device_has_capability: [["ptr", "i32"], "bool"],
    ei_device_get_region: [["ptr", "i64_fast"], "ptr"],
    ei_region_contains: [["ptr", "f64", "f64"], "bool"],
    ei_device_keyboard_get_keymap: [["ptr"], "ptr"],
    ei_keymap_get_fd: [["ptr"], "i32"],
    ei_keymap_get_size: [["ptr"], "i64_fast"],
    ei_device_start_emulating: [["ptr", "u32"], "void"],
    ei_device_frame: [["ptr", "i64_fast"], "void"],
    ei_device_keyboard_key: [["ptr", "u32", "bool"], "void"],
    ei_device_pointer_motion: [["ptr", "f64", "f64"], "void"],
    ei_device_pointer_motion_absolute: [["ptr", "f64", "f64"], "void"],
    ei_device_button_button: [["ptr", "u32", "bool"], "void"],
    ei_device_scroll_discrete: [["ptr", "i32", "i32"], "void"],
    ei_device_touch_new: [["ptr"], "ptr"],
    ei_touch_down: [["ptr", "f64", "f64"], "void"],
    ei_touch_motion: [["ptr", "f64", "f64"], "void"],
    ei_touch_up: [["ptr"], "void"],
    ei_touch_unref: [["ptr"], "ptr"],
  },
);

/** `enum ei_device_capability`. */
export const Capability = { relative: 1, absolute: 2, keyboard: 4, touch: 8, scroll: 16, button: 32 } as const;

/** The members of `enum ei_event_type` that a sender acts on. */
export const EventType = { disconnect: 2, seatAdded: 3, removed: 6, paused: 7, resumed: 8, modifiers: 9 } as const;
