import { ZwlrScreencopyFrameV1, ZwlrScreencopyManagerV1 } from "../../../protocols/wlr-screencopy-unstable-v1";
import type { Output } from "../client/outputs";
import type { WlProxy } from "../client/proxy";
import type { PixelLayout } from "../image/pixels";
import { type CaptureOptions, CaptureSession, type Frame } from "./capture-session";
import type { Desktop } from "./desktop";

/** Captures an output through wlr-screencopy. */
export class ScreencopySession extends CaptureSession {
  readonly #manager: WlProxy<ZwlrScreencopyManagerV1>;
  readonly #output: Output;
  readonly #cursor: number;
  #first = true;

  constructor(desktop: Desktop, output: Output, subject: string, options: CaptureOptions) {
    super(desktop, subject);
    // The compositor tracks damage for each manager, so sessions cannot share one.
    this.#manager = desktop.bind(ZwlrScreencopyManagerV1, "capture the screen").destroyWith(this);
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
    return { pixels, transform: flags & ZwlrScreencopyFrameV1.Flags.yInvert ? upsideDown(transform) : transform };
  }

  async #layoutOf(frame: WlProxy<ZwlrScreencopyFrameV1>): Promise<PixelLayout> {
    let layout: PixelLayout | undefined;
    frame.on("buffer", (format, width, height, stride) => (layout = { format, width, height, stride }));
    await frame.next(frame.version >= 3 ? "bufferDone" : "buffer");
    if (!layout) throw this.failure("the compositor will not copy it to shared memory");
    return layout;
  }
}

/** The transform of a buffer that has `transform`, once its rows are in reverse order. */
function upsideDown(transform: number): number {
  return ((2 - transform) & 3) | (~transform & 4);
}
