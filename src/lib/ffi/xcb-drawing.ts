// The X11 extensions for showing pictures. A server, or this machine, may lack any of them.

import { sharedLibrary } from "./library";

export const xcbShm = sharedLibrary(
  "libxcb-shm.so.0",
  { debian: "libxcb-shm0", fedora: "libxcb", arch: "libxcb" },
  {
    xcb_shm_attach_fd: [["ptr", "u32", "i32", "u8"], "u32"],
    xcb_shm_detach: [["ptr", "u32"], "u32"],
    xcb_shm_put_image: [
      ["ptr", "u32", "u32", "u16", "u16", "u16", "u16", "u16", "u16", "i16", "i16", "u8", "u8", "u8", "u32", "u32"],
      "u32",
    ],
  },
);

export const xcbRender = sharedLibrary(
  "libxcb-render.so.0",
  { debian: "libxcb-render0", fedora: "libxcb", arch: "libxcb" },
  {
    xcb_render_query_pict_formats: [["ptr"], "u32"],
    xcb_render_create_picture: [["ptr", "u32", "u32", "u32", "u32", "ptr"], "u32"],
    xcb_render_free_picture: [["ptr", "u32"], "u32"],
    xcb_render_create_cursor: [["ptr", "u32", "u32", "u16", "u16"], "u32"],
  },
);

export const xcbPresent = sharedLibrary(
  "libxcb-present.so.0",
  { debian: "libxcb-present0", fedora: "libxcb", arch: "libxcb" },
  {
    xcb_present_select_input: [["ptr", "u32", "u32", "u32"], "u32"],
    xcb_present_notify_msc: [["ptr", "u32", "u32", "i64_fast", "i64_fast", "i64_fast"], "u32"],
  },
);
