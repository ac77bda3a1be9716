import { sharedLibrary } from "./library";

export const pixman = sharedLibrary(
  "libpixman-1.so.0",
  { debian: "libpixman-1-0", fedora: "pixman", arch: "pixman" },
  {
    pixman_region32_init_rects: [["ptr", "ptr", "i32"], "i32"],
    pixman_region32_fini: [["ptr"], "void"],
    pixman_region32_rectangles: [["ptr", "ptr"], "ptr"],
    pixman_region32_intersect: [["ptr", "ptr", "ptr"], "i32"],
    pixman_region32_subtract: [["ptr", "ptr", "ptr"], "i32"],
    pixman_image_create_bits_no_clear: [["u32", "i32", "i32", "ptr", "i32"], "ptr"],
    pixman_image_create_solid_fill: [["ptr"], "ptr"],
    pixman_image_unref: [["ptr"], "i32"],
    pixman_image_set_transform: [["ptr", "ptr"], "i32"],
    pixman_image_set_filter: [["ptr", "i32", "ptr", "i32"], "i32"],
    pixman_image_set_repeat: [["ptr", "i32"], "void"],
    pixman_image_composite32: [
      ["i32", "ptr", "ptr", "ptr", "i32", "i32", "i32", "i32", "i32", "i32", "i32", "i32"],
      "void",
    ],
  },
);

export const Operator = { source: 1, over: 3 } as const;
export const Filter = { nearest: 3, bilinear: 4 } as const;
export const Repeat = { pad: 2 } as const;
