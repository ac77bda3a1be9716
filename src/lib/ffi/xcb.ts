// A cookie is a struct of one unsigned int, which x86-64 and arm64 both return as they do a `u32`.

import { sharedLibrary } from "./library.ts";

export const xcb = sharedLibrary(
  "libxcb.so.1",
  { debian: "libxcb1", fedora: "libxcb", arch: "libxcb" },
  {
    xcb_connect: [["ptr", "ptr"], "ptr"],
    xcb_connect_to_fd: [["i32", "ptr"], "ptr"],
    xcb_connection_has_error: [["ptr"], "i32"],
    xcb_disconnect: [["ptr"], "void"],
    xcb_get_file_descriptor: [["ptr"], "i32"],
    xcb_get_setup: [["ptr"], "ptr"],
    xcb_generate_id: [["ptr"], "u32"],
    xcb_flush: [["ptr"], "i32"],
    xcb_poll_for_event: [["ptr"], "ptr"],
    xcb_poll_for_queued_event: [["ptr"], "ptr"],
    xcb_poll_for_reply: [["ptr", "u32", "ptr", "ptr"], "i32"],
    xcb_send_request: [["ptr", "i32", "ptr", "ptr"], "u32"],
    xcb_query_extension: [["ptr", "u16", "ptr"], "u32"],
    xcb_intern_atom: [["ptr", "u8", "u16", "ptr"], "u32"],
    xcb_get_atom_name: [["ptr", "u32"], "u32"],
    xcb_create_window: [
      ["ptr", "u8", "u32", "u32", "i16", "i16", "u16", "u16", "u16", "u16", "u32", "u32", "ptr"],
      "u32",
    ],
    xcb_destroy_window: [["ptr", "u32"], "u32"],
    xcb_map_window: [["ptr", "u32"], "u32"],
    xcb_unmap_window: [["ptr", "u32"], "u32"],
    xcb_get_geometry: [["ptr", "u32"], "u32"],
    xcb_configure_window: [["ptr", "u32", "u16", "ptr"], "u32"],
    xcb_change_window_attributes: [["ptr", "u32", "u32", "ptr"], "u32"],
    xcb_change_property: [["ptr", "u8", "u32", "u32", "u32", "u8", "u32", "ptr"], "u32"],
    xcb_delete_property: [["ptr", "u32", "u32"], "u32"],
    xcb_get_property: [["ptr", "u8", "u32", "u32", "u32", "u32", "u32"], "u32"],
    xcb_send_event: [["ptr", "u8", "u32", "u32", "ptr"], "u32"],
    xcb_get_input_focus: [["ptr"], "u32"],
    xcb_set_input_focus: [["ptr", "u8", "u32", "u32"], "u32"],
    xcb_kill_client: [["ptr", "u32"], "u32"],
    xcb_set_selection_owner: [["ptr", "u32", "u32", "u32"], "u32"],
    xcb_convert_selection: [["ptr", "u32", "u32", "u32", "u32", "u32"], "u32"],
  },
);
