import { sharedLibrary } from "./library";

export const wl = sharedLibrary(
  "libwayland-server.so.0",
  { debian: "libwayland-server0", fedora: "libwayland-server", arch: "wayland" },
  {
    wl_log_set_handler_server: [["ptr"], "void"],
    wl_display_create: [[], "ptr"],
    wl_display_destroy: [["ptr"], "void"],
    wl_display_get_event_loop: [["ptr"], "ptr"],
    wl_display_flush_clients: [["ptr"], "void"],
    wl_display_set_global_filter: [["ptr", "ptr", "ptr"], "void"],
    wl_event_loop_get_fd: [["ptr"], "i32"],
    wl_event_loop_dispatch: [["ptr", "i32"], "i32"],
    // A global's user data is a number of ours, not an address.
    wl_global_create: [["ptr", "ptr", "i32", "i64_fast", "ptr"], "ptr"],
    wl_global_get_user_data: [["ptr"], "i64_fast"],
    wl_global_remove: [["ptr"], "void"],
    wl_global_destroy: [["ptr"], "void"],
    wl_client_create: [["ptr", "i32"], "ptr"],
    wl_client_destroy: [["ptr"], "void"],
    wl_client_flush: [["ptr"], "void"],
    wl_client_get_credentials: [["ptr", "ptr", "ptr", "ptr"], "void"],
    wl_client_get_object: [["ptr", "u32"], "ptr"],
    wl_client_add_destroy_listener: [["ptr", "ptr"], "void"],
    wl_client_add_resource_created_listener: [["ptr", "ptr"], "void"],
    wl_resource_create: [["ptr", "ptr", "i32", "u32"], "ptr"],
    wl_resource_destroy: [["ptr"], "void"],
    wl_resource_get_id: [["ptr"], "u32"],
    wl_resource_get_class: [["ptr"], "ptr"],
    wl_resource_set_dispatcher: [["ptr", "ptr", "ptr", "ptr", "ptr"], "void"],
    wl_resource_post_event_array: [["ptr", "u32", "ptr"], "void"],
    // Variadic; always called with "%s" and one string.
    wl_resource_post_error: [["ptr", "u32", "ptr", "ptr"], "void"],
  },
);
