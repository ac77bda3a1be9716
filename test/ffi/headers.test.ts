// Holds the bindings and the layouts that wltk assumes against the C headers. CC=aarch64-linux-gnu-gcc checks arm64.

import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { constants as os } from "node:os";
import { PIXEL_FORMATS } from "../../src/lib/image/formats";
import { ROOT, run, tempFolder } from "../support/run";

const HEADERS =
  `dirent.h dlfcn.h errno.h fcntl.h poll.h sched.h signal.h stddef.h stdio.h stdlib.h string.h time.h unistd.h
  sys/epoll.h sys/eventfd.h sys/file.h sys/ioctl.h sys/mman.h sys/resource.h sys/socket.h sys/stat.h
  sys/un.h sys/wait.h
  linux/mman.h linux/sockios.h wayland-client-core.h wayland-server-core.h pixman-1/pixman.h
  xkbcommon/xkbcommon.h xkbcommon/xkbcommon-compose.h xkbcommon/xkbcommon-x11.h
  xcb/xcb.h xcb/xcbext.h xcb/present.h xcb/render.h xcb/shm.h xcb/xkb.h
  xf86drm.h xf86drmMode.h libinput.h libseat.h libudev.h linux/fb.h linux/dma-buf.h dbus/dbus.h X11/Xcursor/Xcursor.h`.split(
    /\s+/,
  );
const SIZES = { i8: 1, u8: 1, bool: 1, i16: 2, u16: 2, i32: 4, u32: 4, i64_fast: 8, f64: 8, ptr: 8 };

/** For each struct: its size, and the offsets of the fields that are used. */
const LAYOUTS = {
  "struct wl_interface": [40, { version: 8, method_count: 12, methods: 16, event_count: 24, events: 32 }],
  "struct wl_message": [24, { signature: 8, types: 16 }],
  "struct wl_array": [24, { alloc: 8, data: 16 }],
  "struct wl_listener": [24, { notify: 16 }],
  "union wl_argument": [8, {}],
  "struct xkb_rule_names": [40, { layout: 16 }],
  pixman_region32_t: [24, {}],
  pixman_box32_t: [16, { y1: 4, x2: 8 }],
  pixman_transform_t: [36, {}],
  pixman_color_t: [8, { green: 2, blue: 4, alpha: 6 }],
  xcb_protocol_request_t: [24, { ext: 8, opcode: 16, isvoid: 17 }],
  "struct msghdr": [56, { msg_iov: 16, msg_iovlen: 24, msg_control: 32, msg_controllen: 40, msg_flags: 48 }],
  "struct cmsghdr": [16, { cmsg_level: 8, cmsg_type: 12 }],
  "struct sockaddr_un": [110, { sun_path: 2 }],
  "struct statx": [256, { stx_mode: 28, stx_ino: 32 }],
  "struct dirent": [280, { d_name: 19 }],
  "struct sigaction": [152, { sa_mask: 8, sa_flags: 136 }],
  siginfo_t: [128, { si_code: 8, si_addr: 16 }],
  drmModeRes: [80, { count_crtcs: 16, crtcs: 24, count_connectors: 32, connectors: 40 }],
  drmModeConnector: [
    88,
    { connector_type: 8, connector_type_id: 12, connection: 16, mmWidth: 20, count_modes: 32, modes: 40 },
  ],
  drmModeModeInfo: [68, { hdisplay: 4, htotal: 10, vdisplay: 14, vtotal: 20, flags: 28, type: 32 }],
  drmModeCrtc: [100, { buffer_id: 4, x: 8, y: 12, mode: 28 }],
  drmModePlane: [56, { formats: 8, possible_crtcs: 44 }],
  drmModeObjectProperties: [24, { props: 8, prop_values: 16 }],
  drmModePropertyBlobRes: [16, { length: 4, data: 8 }],
  "struct drm_mode_create_dumb": [32, { width: 4, bpp: 8, handle: 16, pitch: 20 }],
  "struct drm_event_vblank": [32, { user_data: 8, tv_sec: 16, tv_usec: 20, sequence: 24 }],
  "struct fb_var_screeninfo": [160, { xoffset: 16, bits_per_pixel: 24, red: 32, green: 44, blue: 56, activate: 84 }],
  "struct fb_fix_screeninfo": [80, { smem_start: 16, visual: 36, line_length: 48 }],
  "struct epoll_event": ["(X86 ? 12 : 16)", { data: "(X86 ? 4 : 8)" }],
};

// Debian 12 has no libei. The group desktops checks these two.
const sources = [...new Bun.Glob("src/lib/**/*.ts").scanSync(ROOT)]
  .filter((path) => !/ffi\/(libei|pipewire)\.ts$/.test(path))
  .map((path) => readFileSync(`${ROOT}/${path}`, "utf8"));

/** Compiles the headers and these conditions, and returns the prototypes that the compiler saw. */
async function compile(conditions) {
  using folder = tempFolder();
  const lines = [
    ...HEADERS.map((header) => `#include <${header}>`),
    "#ifdef __x86_64__\n#define X86 1\n#else\n#define X86 0\n#endif",
    ...conditions.map(([condition, label = condition]) => `_Static_assert(${condition}, "${label}");`),
  ];
  await Bun.write(folder.file("check.c"), lines.join("\n"));
  const includes = (await run(["pkg-config", "--cflags", "libdrm", "dbus-1"])).stdout.trim().split(" ");
  const flags = ["-D_GNU_SOURCE", "-idirafter", "/usr/include/pixman-1", "-fsyntax-only", "-aux-info", "prototypes"];
  const { stderr } = await run([process.env.CC ?? "gcc", ...flags, ...includes, "check.c"], { cwd: folder.path });
  expect(stderr.match(/error: .*/g) ?? []).toEqual([]);
  return readFileSync(folder.file("prototypes"), "utf8");
}

test("every bound function takes and returns what its header says", async () => {
  const prototypes = await compile([]);
  const tables = sources.flatMap((text) => text.match(/sharedLibrary\(.*?\);\n/gs) ?? []).join("");
  const bindings = [...tables.matchAll(/(\w+): \[\s*(\[[^\]]*\]),\s*"(\w+)"/g)];
  const conditions = bindings.flatMap(([, name, list, result]) => {
    const [, returned, declared] = new RegExp(`extern (.*?)\\b${name} \\((.*)\\);`).exec(prototypes) ?? [];
    if (!declared) return [["0", `${name} is in no header`]];
    const kinds = list.match(/\w+/g) ?? [];
    // On both machines, a va_list travels as a pointer.
    const types =
      declared === "void" ? [] : declared.replace(/(__gnuc_|__)?va_list(_tag \*)?/, "void *").split(/, (?![^(]*\))/);
    const count =
      types.at(-1) === "..."
        ? `${kinds.length} >= ${types.pop() && types.length}`
        : `${kinds.length} == ${types.length}`;
    return [
      [count, `${name}: the number of arguments`],
      ...types.map((type, index) => [`sizeof(${type}) == ${SIZES[kinds[index]]}`, `${name}: argument ${index + 1}`]),
      // A count that is known to be small may be read from the low half.
      ...(result === "void" ? [] : [[`sizeof(${returned}) >= ${SIZES[result]}`, `${name}: the result`]]),
    ];
  });
  expect(bindings.length).toBeGreaterThan(150);
  await compile(conditions);
});

test("structs have the layouts that are assumed", () =>
  compile(
    Object.entries(LAYOUTS).flatMap(([type, [size, fields]]) => [
      [`sizeof(${type}) == ${size}`],
      ...Object.entries(fields).map(([field, offset]) => [`offsetof(${type}, ${field}) == ${offset}`]),
    ]),
  ));

test("constants that bear the system's names have its values", () => {
  const text = [
    ...sources,
    ...new Bun.Glob("native/*.c").scanSync(ROOT).map((path) => readFileSync(`${ROOT}/${path}`, "utf8")),
  ].join("");
  const singles = [...text.matchAll(/\b([A-Z][A-Z_]+)(?: =|:) (0o[0-7]+|0x[\da-f]+|\d+)[;, ]/g)].map((match) =>
    match.slice(1),
  );
  const lists = [...text.matchAll(/const \[([A-Z_, ]+)\] = \[([\dxa-f, ]+)\]/g)].flatMap(([, names, values]) =>
    names.split(", ").map((name, index) => [name, values.split(", ")[index]]),
  );
  const system =
    /^((AF|AT|CLOCK|DMA_BUF|EPOLL|F|FD|MADV|MREMAP|MSG|O|RLIMIT|SA|SCM|SHUT|SI|SO|SOCK|SOL|STATX)_|POLL(IN|OUT)|FBIO|FB_(BLANK|ACTIVATE|VISUAL)|SIOC|SIG(BUS|INT|QUIT)|MAP_(SHARED|NORESERVE))/;
  const constants = [...singles, ...lists].filter(([name]) => system.test(name) || name in os.errno);
  expect(constants.length).toBeGreaterThan(40);
  return compile(constants.map(([name, value]) => [`${name} == ${value.replace("0o", "0")}`]));
});

test("pixel formats have pixman's codes", () =>
  compile(
    PIXEL_FORMATS.map(({ name, pixmanCode }) => {
      const [, channels, digits] = /^([a-z]+)(\d+)$/.exec(name);
      const depths = digits.match(/10|\d/g);
      return [`PIXMAN_${[...channels].map((channel, index) => channel + depths[index]).join("")} == ${pixmanCode}`];
    }),
  ));
