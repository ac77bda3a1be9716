import { sharedLibrary } from "./library";

export const udev = sharedLibrary(
  "libudev.so.1",
  { debian: "libudev1", fedora: "systemd-libs", arch: "systemd-libs" },
  {
    udev_new: [[], "ptr"],
    udev_unref: [["ptr"], "ptr"],
    udev_monitor_new_from_netlink: [["ptr", "ptr"], "ptr"],
    udev_monitor_unref: [["ptr"], "ptr"],
    udev_monitor_enable_receiving: [["ptr"], "i32"],
    udev_monitor_get_fd: [["ptr"], "i32"],
    udev_monitor_receive_device: [["ptr"], "ptr"],
    udev_device_unref: [["ptr"], "ptr"],
    udev_device_get_devnum: [["ptr"], "i64_fast"],
  },
);
