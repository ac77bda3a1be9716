import { sharedLibrary } from "./library.ts";

export const wl = sharedLibrary(
  "libwayland-client.so.0",
  { debian: "libwayland-client0", fedora: "libwayland-client", arch: "wayland" },
  {
    wl_log_set_handler_client: [["ptr"], "void"],
    wl_display_connect_to_fd: [["i32"], "ptr"],
    wl_display_disconnect: [["ptr"], "void"],
    wl_display_get_fd: [["ptr"], "i32"],
    wl_display_get_error: [["ptr"], "i32"],
    wl_display_flush: [["ptr"], "i32"],
    wl_display_prepare_read: [["ptr"], "i32"],
    wl_display_read_events: [["ptr"], "i32"],
    wl_display_dispatch_pending: [["ptr"], "i32"],
    wl_proxy_marshal_array_flags: [["ptr", "u32", "ptr", "u32", "u32", "ptr"], "ptr"],
    wl_proxy_add_dispatcher: [["ptr", "ptr", "ptr", "ptr"], "i32"],
    wl_proxy_get_id: [["ptr"], "u32"],
    wl_proxy_destroy: [["ptr"], "void"],
  },
);
