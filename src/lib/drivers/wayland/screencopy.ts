import { ZwlrScreencopyFrameV1, ZwlrScreencopyManagerV1 } from "../../../../protocols/wlr-screencopy-unstable-v1";
import type { Output } from "../../client/outputs";
import type { WlProxy } from "../../client/proxy";
import type { CaptureOptions, Frame } from "../../desktop/parts";
import type { PixelLayout } from "../../image/pixels";
import { TRANSFORM_NAMES } from "../../image/transform";
import { CaptureSession } from "./capture-session";
import type { WaylandDriver } from "./index";

/** Captures an output through wlr-screencopy. */
export class ScreencopySession extends CaptureSession {
  readonly #manager: WlProxy<ZwlrScreencopyManagerV1>;
  readonly #output: Output;
  readonly #cursor: number;
  #first = true;

  constructor(wayland: WaylandDriver, output: Output, sourceName: string, options: CaptureOptions) {
    super(wayland, sourceName);
    // The compositor tracks damage for each manager, so sessions cannot share one.
    this.#manager = wayland.bind(ZwlrScreencopyManagerV1).destroyWith(this);
    this.#output = output;
    this.#cursor = Number(options.cursor ?? false);
  }

  protected override async attempt(): Promise<Frame | null> {
    if (this.#output.destroyed) throw this.failure("it is gone");
    using frame = this.#manager.captureOutput(this.#cursor, this.#output.proxy).destroyWith(this);
    const failed = frame.next("failed").then(() => null);
    let flags = 0;
    frame.on("flags", (value) => (flags = value));

    const layout = await this.soon(Promise.race([failed, this.#layoutOf(frame)]));
    if (!layout) return null;
    const buffer = this.bufferFor(layout);
    if (this.#first || !frame.supports("copyWithDamage")) frame.copy(buffer.proxy);
    else frame.copyWithDamage(buffer.proxy);
    this.dispatch(buffer);
    if (!(await Promise.race([failed, frame.next("ready")]))) return null;

    this.#first = false;
    const pixels = buffer.read();
    const { transform } = this.#output.state;
    return { pixels, transform: flags & ZwlrScreencopyFrameV1.Flags.yInvert ? withRowsReversed(transform) : transform };
  }

  async #layoutOf(frame: WlProxy<ZwlrScreencopyFrameV1>): Promise<PixelLayout> {
    let layout: PixelLayout | undefined;
    frame.on("buffer", (format, width, height, stride) => (layout = { format, width, height, stride }));
    await frame.next(frame.version >= 3 ? "bufferDone" : "buffer");
    if (!layout) throw this.failure("the compositor will not copy it to shared memory");
    return layout;
  }
}

type TransformName = (typeof TRANSFORM_NAMES)[number];

/** Reversing the rows of a buffer turns each of these transforms into its partner. */
const VERTICAL_MIRRORS: readonly (readonly TransformName[])[] = [
  ["normal", "flipped-180"],
  ["90", "flipped-90"],
  ["180", "flipped"],
  ["270", "flipped-270"],
];

function withRowsReversed(transform: number): number {
  const name = TRANSFORM_NAMES[transform] ?? "normal";
  const partner = VERTICAL_MIRRORS.find((pair) => pair.includes(name))?.find((other) => other !== name);
  return TRANSFORM_NAMES.indexOf(partner ?? name);
}
