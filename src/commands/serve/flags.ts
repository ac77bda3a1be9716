import type { FlagValues } from "../../cli/command";
import { COMPOSITOR_FLAGS, compositorOptions } from "../../cli/compositor-flags";
import { EFFECT_FLAGS, effectOptions } from "../../cli/effect-flags";
import { ISOLATION_FLAGS, isolationOptions } from "../../cli/isolation-flags";
import { warn } from "../../cli/output";
import { UsageError } from "../../lib/base/errors";
import { parseOutputSpec } from "../../lib/compositor/output-spec";
import type { StartOptions } from "../../lib/host/host";

export const SERVE_FLAGS = {
  socketpair: { type: "boolean", description: "Hand the program its connection, and open no socket on disk" },
  socket: { type: "string", valueHint: "NAME|PATH", description: "The public socket (default: a free name)" },
  restrict: { type: "boolean", description: "Let no client of the public socket capture, inject or control" },
  strict: { type: "boolean", description: "Disconnect a client that draws before its first configure" },
  size: {
    type: "string",
    multiple: true,
    valueHint: "WxH[@SCALE]",
    description: "An output, in pixels (default: 1920x1080)",
  },
  refresh: { type: "string", valueHint: "HZ", description: "Frames a second; 0 for no waiting (default: 60)" },
  layout: { type: "string", valueHint: "XKB_LAYOUT", description: "The keyboard layout (default: us)" },
  ...COMPOSITOR_FLAGS,
  ...ISOLATION_FLAGS,
  accessibility: {
    type: "boolean",
    description: "Have programs describe their widgets, for tree, text, wait and input",
  },
  xwayland: { type: "boolean", description: "Run X11 programs too, through Xwayland" },
  shot: { type: "string", valueHint: "FILE", description: "At the end, save the last frame that showed a window" },
  record: { type: "string", valueHint: "FILE", description: "Record a video: .webm, .mp4, .webp or .gif" },
  "record-pointer": { type: "boolean", description: "With --record: show the pointer and its clicks" },
  timeout: { type: "string", valueHint: "DURATION", description: "End after this long, with status 124" },
  windowed: { type: "boolean", description: "Show each output in a window of this desktop (default size: 1280x720)" },
  "wayland-display": { type: "string", valueHint: "NAME", description: "Open the windows on this compositor" },
  "x11-display": { type: "string", valueHint: "NAME", description: "Open the windows on this X server" },
  drm: { type: "boolean", description: "Show an output on each monitor of this console, through DRM" },
  framebuffer: { type: "boolean", description: "Show one output on this console, through fbdev" },
  device: { type: "string", valueHint: "PATH", description: "The card for --drm, or the device for --framebuffer" },
  libinput: { type: "boolean", description: "Take input from this console's devices (implied by those two)" },
  dmabuf: { type: "boolean", description: "Accept buffers by linux-dmabuf (implied by --drm)" },
  ...EFFECT_FLAGS,
} as const;

type ServeFlags = FlagValues<typeof SERVE_FLAGS>;

export function startOptions(flags: ServeFlags, hasProgram: boolean): StartOptions {
  const { socket, socketpair, refresh, layout, restrict, strict } = flags;
  if (refresh !== undefined && !/^\d*\.?\d+$/.test(refresh))
    throw new UsageError(`--refresh is a number of hertz, not "${refresh}"`);
  return {
    listen: socketpair && socket === undefined ? false : { socket },
    outputs: flags.size.map(parseOutputSpec),
    refresh: refresh === undefined ? undefined : Number(refresh),
    layout,
    restrict,
    strict,
    ...isolationOptions(flags),
    // With no program there is nothing to isolate.
    dbus: flags.dbus ?? (hasProgram ? undefined : "inherit"),
    ...compositorOptions(flags),
    xwayland: flags.xwayland,
    effects: effectOptions(flags),
    windowed: windowedOptions(flags),
    drm: flags.drm,
    framebuffer: flags.framebuffer,
    device: flags.device,
    libinput: flags.libinput || undefined,
    dmabuf: flags.dmabuf || undefined,
    onWarning: warn,
  };
}

function windowedOptions(flags: ServeFlags): StartOptions["windowed"] {
  const { "wayland-display": waylandDisplay, "x11-display": x11Display } = flags;
  // An unset shell variable should not open a window on whichever desktop the libraries default to.
  if (waylandDisplay === "" || x11Display === "") throw new UsageError("the name of a display cannot be empty");
  return waylandDisplay || x11Display ? { waylandDisplay, x11Display } : flags.windowed;
}
