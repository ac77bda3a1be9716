// fbdev: one output in the memory of /dev/fb0, in whatever mode the kernel has set.

import { existsSync, openSync, readdirSync, realpathSync } from "node:fs";
import { basename } from "node:path";
import { causeOf, UsageError, WltkError } from "../base/errors";
import { sameSize } from "../base/geometry";
import { DEFAULT_REFRESH } from "../compositor/index";
import { Fd } from "../ffi/fd";
import { check, libc } from "../ffi/libc";
import type { Pointer } from "../ffi/library";
import { Mapping } from "../ffi/mapping";
import { PIXEL_FORMATS } from "../image/formats";
import { MappedPixels } from "../image/mapped-pixels";
import { invertTransform } from "../image/transform";
import { Destroyable, drawPixels, type PixelLayout, type Pixels, type Region } from "../server/index";
import type { BackendContext, BackendOutput, Monitor } from "./backend";
import type { ConsoleScreen } from "./console/index";
import { damageOnMonitor, Pacer } from "./console/scanout";
import { refuseIfHeld } from "./console/session";

const [FBIOGET_VSCREENINFO, FBIOPUT_VSCREENINFO, FBIOGET_FSCREENINFO, FBIOBLANK] = [0x4600, 0x4601, 0x4602, 0x4611];
const [FB_BLANK_UNBLANK, FB_BLANK_POWERDOWN] = [0, 4];
const FB_ACTIVATE_FORCE = 128;
const FB_VISUAL_TRUECOLOR = 2;
const PAGE_BYTES = 4096;

/** Indices of the 32-bit words of struct fb_var_screeninfo, and of struct fb_fix_screeninfo. */
const Variable = { width: 0, height: 1, x: 4, y: 5, bits: 6, red: 8, green: 11, blue: 14, activate: 21 } as const;
const Fixed = { start: 4, visual: 9, stride: 12 } as const;

/** Shows one output on a framebuffer device. */
export function framebufferScreen(path = "/dev/fb0"): ConsoleScreen {
  return (context) => {
    const framebuffer = new Framebuffer(context, path);
    return (session) => {
      // Nothing may draw once the console has the screen back.
      framebuffer.destroyWith(session).start();
      session.on("resume", () => framebuffer.activate());
    };
  };
}

class Framebuffer extends Destroyable implements Monitor {
  readonly #context: BackendContext;
  readonly #path: string;
  readonly #file: Fd;
  readonly #mode = new Uint32Array(40);
  readonly #pacer = new Pacer().destroyWith(this);
  readonly #pixels: Pixels;
  #output: BackendOutput | undefined;
  #isOn = true;

  constructor(context: BackendContext, path: string) {
    super();
    this.destroyWith(context);
    this.#context = context;
    this.#path = path;
    this.#file = openFramebuffer(path);
    this.onDestroy(() => this.#file.close());
    const fd = this.#file.number;
    const fixed = new Uint32Array(20);
    if (libc.ioctl(fd, FBIOGET_VSCREENINFO, this.#mode) < 0 || libc.ioctl(fd, FBIOGET_FSCREENINFO, fixed) < 0) {
      throw new WltkError("no-device", `${path} is not a framebuffer; those are named like /dev/fb0`);
    }
    const layout = layoutOf(path, this.#mode, fixed);
    const [wanted, extra] = context.wanted;
    if (extra || (wanted && !sameSize(wanted, layout))) {
      throw new UsageError(`${path} is one output of ${layout.width}x${layout.height}; only its scale can be chosen`);
    }
    for (const card of cardsBehind(path)) refuseIfHeld(card);
    const offset = (fixed[Fixed.start] as number) % PAGE_BYTES;
    const mapping = new Mapping(fd, offset + layout.stride * layout.height);
    this.onDestroy(() => mapping.unmap());
    this.#pixels = new MappedPixels(layout, mapping.addressAt(offset));
  }

  start(): void {
    const [{ width, height }, [wanted]] = [this.#pixels, this.#context.wanted];
    const refresh = wanted?.refresh || DEFAULT_REFRESH;
    const name = basename(this.#path).toUpperCase();
    const identity = { name, description: `framebuffer ${this.#path}`, model: "framebuffer" };
    this.activate();
    this.onDestroy(() => this.#isOn || this.setPower(true));
    this.#output = this.#context.addOutput(
      { ...identity, ...wanted, width, height, refresh, modes: [{ width, height, refresh }] },
      this,
    );
  }

  /** Shows the start of its memory, in the mode that it was found in. The console may have scrolled or changed either. */
  activate(): void {
    this.#mode[Variable.x] = this.#mode[Variable.y] = 0;
    this.#mode[Variable.activate] = FB_ACTIVATE_FORCE;
    check(libc.ioctl(this.#file.number, FBIOPUT_VSCREENINFO, this.#mode.slice()), `set the mode of ${this.#path}`);
    this.setPower(this.#isOn);
  }

  present(picture: Pixels, damage: Region): void {
    const output = this.#output as BackendOutput;
    const { transform, mode } = output.state;
    const clip = damageOnMonitor(picture, damage, transform);
    drawPixels(this.#pixels, picture, { clip, transform: invertTransform(transform) });
    this.#pacer.wait(mode.refresh, () => output.frameDone());
  }

  setPower(on: boolean): void {
    this.#isOn = on;
    // Many drivers cannot blank, and some say that they have.
    if (!on) this.#pixels.data.fill(0);
    libc.ioctl(this.#file.number, FBIOBLANK, (on ? FB_BLANK_UNBLANK : FB_BLANK_POWERDOWN) as Pointer);
  }
}

/** Neither seatd nor logind hands out framebuffers, so this goes by the file's own permissions. */
function openFramebuffer(path: string): Fd {
  try {
    return new Fd(openSync(path, "r+"));
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    if (code === "EACCES" || code === "EPERM") {
      const wayOut = "join the group that owns it (usually video) and log in again, or use --drm";
      throw new WltkError("no-permission", `no permission to open ${path}; ${wayOut}`, { cause });
    }
    const wayOut = "name another with --device, or use --drm or --windowed";
    throw new WltkError("no-device", `there is no framebuffer at ${path} (${causeOf(cause)}); ${wayOut}`, { cause });
  }
}

/** The DRM card, if any, that emulates a framebuffer. While a compositor has that, the framebuffer is not shown. */
function cardsBehind(path: string): string[] {
  const folder = `/sys/class/graphics/${basename(realpathSync(path))}/device/drm`;
  const names = existsSync(folder) ? readdirSync(folder) : [];
  return names.filter((name) => /^card\d+$/.test(name)).map((name) => `/dev/dri/${name}`);
}

function layoutOf(path: string, mode: Uint32Array, fixed: Uint32Array): PixelLayout {
  const word = (index: number): number => mode[index] as number;
  const bits = word(Variable.bits);
  // Each channel is an offset and a length. A format's name lists them from the highest bit down.
  const channels = Object.entries({ r: Variable.red, g: Variable.green, b: Variable.blue })
    .map(([letter, index]) => ({ letter, offset: word(index), length: word(index + 1) }))
    .sort((a, b) => b.offset - a.offset);
  const padding = { letter: "x", offset: 0, length: channels.reduce((rest, { length }) => rest - length, bits) };
  if (padding.length > 0) channels[channels.at(-1)?.offset ? "push" : "unshift"](padding);
  const name = [...channels.map(({ letter }) => letter), ...channels.map(({ length }) => length)].join("");
  const format = PIXEL_FORMATS.find((known) => known.name === name);
  if (!format || fixed[Fixed.visual] !== FB_VISUAL_TRUECOLOR) {
    const wayOut = "it must be true colour at 16, 24 or 32 bits, which fbset -depth 32 may set";
    throw new WltkError("pixel-format", `${path} has pixels of ${bits} bits that cannot be drawn; ${wayOut}`);
  }
  const [width, height] = [word(Variable.width), word(Variable.height)];
  return { width, height, stride: fixed[Fixed.stride] || width * format.bytesPerPixel, format: format.code };
}
