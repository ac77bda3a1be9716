import { UsageError } from "../../lib/base/errors.ts";
import type { StartOptions } from "../../lib/compositor/host.ts";
import { parseOutputSpec } from "../../lib/compositor/output-spec.ts";
import type { FlagValues } from "../command.ts";
import { EFFECT_FLAGS, effectOptions } from "../effect-flags.ts";
import { warn } from "../output.ts";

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
  xwayland: { type: "boolean", description: "Run X11 programs too, through Xwayland" },
  shot: { type: "string", valueHint: "FILE", description: "At the end, save the last frame that showed a window" },
  timeout: { type: "string", valueHint: "DURATION", description: "End after this long, with status 124" },
  ...EFFECT_FLAGS,
} as const;

export function startOptions(flags: FlagValues<typeof SERVE_FLAGS>): StartOptions {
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
    xwayland: flags.xwayland,
    effects: effectOptions(flags),
    onWarning: warn,
  };
}
