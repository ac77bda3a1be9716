import type { ExtImageCaptureSourceV1 } from "../../../../protocols/ext-image-capture-source-v1";
import {
  ExtImageCopyCaptureFrameV1,
  ExtImageCopyCaptureManagerV1,
  type ExtImageCopyCaptureSessionV1,
} from "../../../../protocols/ext-image-copy-capture-v1";
import type { Size } from "../../base/geometry";
import type { WlProxy } from "../../client/proxy";
import type { CaptureOptions, Frame } from "../../desktop/parts";
import { PIXEL_FORMATS } from "../../image/formats";
import { CaptureSession } from "./capture-session";
import type { WaylandDriver } from "./index";

/** Captures an output or a window through ext-image-copy-capture. */
export class ImageCopySession extends CaptureSession {
  readonly #session: WlProxy<ExtImageCopyCaptureSessionV1>;
  #size: Size = { width: 0, height: 0 };
  #formats: readonly number[] | undefined;
  #stopped = false;

  /** Takes `source`. */
  constructor(
    wayland: WaylandDriver,
    source: WlProxy<ExtImageCaptureSourceV1>,
    sourceName: string,
    options: CaptureOptions,
  ) {
    super(wayland, sourceName);
    using manager = wayland.bind(ExtImageCopyCaptureManagerV1);
    const flags = options.cursor ? ExtImageCopyCaptureManagerV1.Options.paintCursors : 0;
    this.#session = manager.createSession(source.destroyWith(this), flags).destroyWith(this);
    const offered: number[] = [];
    this.#session.on("shmFormat", (format) => offered.push(format));
    this.#session.on("bufferSize", (width, height) => (this.#size = { width, height }));
    this.#session.on("done", () => (this.#formats = offered.splice(0)));
    this.#session.on("stopped", () => (this.#stopped = true));
  }

  protected override async attempt(): Promise<Frame | null> {
    const session = this.#session;
    if (!this.#formats && !this.#stopped)
      await this.soon(Promise.race([session.next("done"), session.next("stopped")]));
    if (this.#stopped) throw this.failure("it is gone, or the compositor refuses");
    const buffer = this.bufferFor({ ...this.#size, format: this.#chooseFormat() });

    using frame = session.createFrame().destroyWith(this);
    let transform = 0;
    frame.on("transform", (value) => (transform = value));
    frame.attachBuffer(buffer.proxy);
    frame.damageBuffer(0, 0, buffer.layout.width, buffer.layout.height);
    frame.capture();
    this.dispatch(buffer);
    const [reason] = await Promise.race([frame.next("ready"), frame.next("failed")]);
    if (reason === undefined) return { pixels: buffer.read(), transform };

    this.#stopped ||= reason === ExtImageCopyCaptureFrameV1.FailureReason.stopped;
    // New constraints may follow the failure.
    await this.wayland.sync();
    return null;
  }

  /** The best that is supported, or else any, for the error to name. */
  #chooseFormat(): number {
    const offered = this.#formats ?? [];
    const format = PIXEL_FORMATS.find(({ code }) => offered.includes(code))?.code ?? offered[0];
    if (format === undefined) throw this.failure("the compositor will not copy it to shared memory");
    return format;
  }
}
