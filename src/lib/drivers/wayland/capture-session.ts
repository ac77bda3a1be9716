import { WlShm } from "../../../../protocols/wayland";
import { WltkError } from "../../base/errors";
import { Destroyable } from "../../base/lifetime";
import type { WlProxy } from "../../client/proxy";
import type { Frame, FrameStream } from "../../desktop/parts";
import { requireFormat } from "../../image/formats";
import { layoutOf, type PixelLayout } from "../../image/pixels";
import { FrameBuffer } from "./frame-buffer";
import type { WaylandDriver } from "./index";

/** A source that is being resized fails a frame or two. */
const ATTEMPTS = 5;

/** A run of pictures of one output or window. Each protocol has a subclass. */
export abstract class CaptureSession extends Destroyable implements FrameStream {
  readonly #shm: WlProxy<WlShm>;
  #buffer: FrameBuffer | undefined;

  /** @param sourceName What is captured, for messages. */
  protected constructor(
    protected readonly wayland: WaylandDriver,
    private readonly sourceName: string,
  ) {
    super();
    this.#shm = wayland.bind(WlShm).destroyWith(this);
  }

  /** The first frame comes at once; a later one, when something has been drawn. It has no time-out. */
  async next(): Promise<Frame> {
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const frame = await this.attempt();
      if (frame) return frame;
    }
    throw this.failure("the compositor could not copy it");
  }

  /** Null for a failure that may pass. */
  protected abstract attempt(): Promise<Frame | null>;

  protected failure(reason: string): WltkError {
    return new WltkError("capture", `cannot capture ${this.sourceName}: ${reason}`);
  }

  /** The last buffer again if it fits, else a new one. */
  protected bufferFor(wanted: Omit<PixelLayout, "stride"> & { stride?: number }): FrameBuffer {
    requireFormat(wanted.format);
    const layout = layoutOf(wanted);
    if (this.#buffer && Bun.deepEquals(this.#buffer.layout, layout)) return this.#buffer;
    this.#buffer?.destroy();
    this.#buffer = new FrameBuffer(this.#shm, layout).destroyWith(this);
    return this.#buffer;
  }

  /** For an answer that most compositors give at once: a round trip fetches it without a turn of the event loop. */
  protected async soon<T>(answer: Promise<T>): Promise<T> {
    const [result] = await Promise.all([answer, this.wayland.connection.roundtrip()]);
    return result;
  }

  /** Sends the request to copy into `buffer` now, and uses the wait. */
  protected dispatch(buffer: FrameBuffer): void {
    this.wayland.connection.flush();
    buffer.warmUp();
  }
}
