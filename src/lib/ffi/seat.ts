import { sharedLibrary } from "./library";

export const libseat = sharedLibrary(
  "libseat.so.1",
  { debian: "libseat1", fedora: "libseat", arch: "seatd" },
  {
    libseat_open_seat: [["ptr", "i64_fast"], "ptr"],
    libseat_close_seat: [["ptr"], "i32"],
    libseat_disable_seat: [["ptr"], "i32"],
    libseat_seat_name: [["ptr"], "ptr"],
    libseat_get_fd: [["ptr"], "i32"],
    libseat_dispatch: [["ptr", "i32"], "i32"],
    libseat_open_device: [["ptr", "ptr", "ptr"], "i32"],
    libseat_close_device: [["ptr", "i32"], "i32"],
    libseat_switch_session: [["ptr", "i32"], "i32"],
  },
);
