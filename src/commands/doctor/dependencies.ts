import { messageOf, WltkError } from "../../lib/base/errors";
import { installHint, type Packages } from "../../lib/ffi/library";

/** Whether a library or a program is there. */
export interface Dependency {
  readonly name: string;
  /** What needs it. */
  readonly purpose: string;
  /** Hardly anything works without it. */
  readonly required: boolean;
  readonly found: boolean;
  /** What is wrong and which package has it, if it was not found. */
  readonly problem: string | null;
}

/** Throws what the feature itself would. Naming a function of a library is enough to open that. */
type Probe = () => unknown;

const REQUIRED: Record<string, [purpose: string, Probe]> = {
  "libwayland-client": [
    "every command",
    async () => (await import("../../lib/ffi/wayland-client")).wl.wl_display_get_fd,
  ],
  "libwayland-server": ["serve", async () => (await import("../../lib/ffi/wayland-server")).wl.wl_display_create],
  pixman: ["pictures", async () => (await import("../../lib/ffi/pixman")).pixman.pixman_image_composite32],
  // This needs the layouts of xkeyboard-config too.
  xkbcommon: ["keys", async () => (await import("../../lib/keymap/keymap")).Keymap.fromLayout("us").destroy()],
};

const OPTIONAL: Record<string, [purpose: string, Probe]> = {
  sharp: ["reading pictures; JPEG, WebP and AVIF", async () => (await import("../../lib/image/sharp")).loadSharp()],
  libdbus: ["GNOME, KDE and widgets", async () => (await import("../../lib/dbus/libdbus")).libdbus.dbus_message_ref],
  libei: ["input on GNOME and KDE", async () => (await import("../../lib/ffi/libei")).ei.ei_new_sender],
  libpipewire: ["wait idle on GNOME and KDE", async () => (await import("../../lib/ffi/pipewire")).pw.pw_init],
  libxcb: ["X11 programs and hosts", async () => (await import("../../lib/ffi/xcb")).xcb.xcb_flush],
  Xwayland: ["X11 programs", program("Xwayland", "xwayland", "xorg-x11-server-Xwayland", "xorg-xwayland")],
  "dbus-daemon": ["a session's own bus", program("dbus-daemon", "dbus-daemon", "dbus-daemon", "dbus")],
  ffmpeg: ["WebM and MP4 video", program("ffmpeg", "ffmpeg", "ffmpeg-free", "ffmpeg")],
  tesseract: ["--ocr", program("tesseract", "tesseract-ocr", "tesseract", "tesseract")],
};

function program(name: string, debian: string, fedora: string, arch: string): Probe {
  const packages: Packages = { debian, fedora, arch };
  return () => {
    if (!Bun.which(name)) throw new WltkError("missing-library", `it is not on PATH; ${installHint(packages)}`);
  };
}

export function checkDependencies(): Promise<Dependency[]> {
  return Promise.all(
    Object.entries({ ...REQUIRED, ...OPTIONAL }).map(async ([name, [purpose, probe]]) => {
      const problem = await Promise.try(probe).then(() => null, messageOf);
      return { name, purpose, required: name in REQUIRED, found: problem === null, problem };
    }),
  );
}
